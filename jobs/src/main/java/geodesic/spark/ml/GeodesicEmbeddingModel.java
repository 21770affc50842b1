package geodesic.spark.ml;

import com.google.gson.JsonObject;
import geodesic.embedding.DiffusionEmbedding;
import geodesic.embedding.Embedded;
import geodesic.internal.network.Floats;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.embed.SharedEmbedding;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.MetricSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A fitted {@link GeodesicEmbedding}. For an output column NAME it adds each point's vector as an
 * MLlib vector, and {@code NAME_status}, as {@code geodesic embed} gives them.
 */
public final class GeodesicEmbeddingModel extends Model<GeodesicEmbeddingModel>
    implements HasVectorColumns<GeodesicEmbeddingModel>, MLWritable {
  static final String OUTPUT = "embedded";

  private static final long serialVersionUID = 1L;

  private final String uid;
  private final ProjectionModel graph;

  /** The embedding of the size that was last used. It is kept, since preparing it takes seconds. */
  private transient @Nullable SharedEmbedding prepared;

  /**
   * An empty model, by which Spark Connect finds the class. Internal: may change in any release.
   */
  public GeodesicEmbeddingModel() {
    this("", new ProjectionModel());
  }

  GeodesicEmbeddingModel(String uid, ProjectionModel graph) {
    this.uid = uid;
    this.graph = graph;
    Settings.defaultColumns(this, "z", OUTPUT);
    setDefault(size(), DiffusionEmbedding.DEFAULT_SIZE);
  }

  static IntParam size(String uid) {
    return new IntParam(uid, "size", "the number of values in a vector, from 1 to 256");
  }

  /** The number of values in a vector, from 1 to 256. Changing it needs no new fit. */
  public IntParam size() {
    return size(uid);
  }

  /** Sets {@link #size()}. */
  public GeodesicEmbeddingModel setSize(int value) {
    return (GeodesicEmbeddingModel) set(size(), value);
  }

  static StructType columns(String output) {
    return new StructType()
        .add(output, SQLDataTypes.VectorType())
        .add(output + "_status", DataTypes.StringType, false);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Schemas.append(schema, this, GeodesicEmbeddingModel::columns);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    StructType result = transformSchema(data.schema());
    SharedEmbedding embedding = prepare((Integer) getOrDefault(size()));
    Broadcast<SharedEmbedding> shared =
        Transfers.broadcast(data.sparkSession().sparkContext(), embedding);
    return new VectorColumns(data)
        .append(
            List.of(getInputCols()),
            graph.opened().dimension(),
            result,
            embedding.batchSize(),
            () -> batch -> embed(shared.value().embedding(), batch));
  }

  private synchronized SharedEmbedding prepare(int size) {
    if (prepared == null || prepared.embedding().size() != size) {
      prepared = new SharedEmbedding(Geometry.of(graph.opened(), MetricSource.euclidean()), size);
    }
    return prepared;
  }

  private static List<List<Object>> embed(DiffusionEmbedding embedding, List<double[][]> batch) {
    Iterator<Embedded> found =
        embedding.embed(batch.stream().flatMap(Arrays::stream).toArray(double[][]::new)).iterator();
    List<List<Object>> rows = new ArrayList<>();
    for (double[][] inputs : batch) {
      List<Object> cells = new ArrayList<>();
      for (int i = 0; i < inputs.length; i++) {
        Embedded next = found.next();
        cells.add(next.vector().length == 0 ? null : Vectors.dense(Floats.widened(next.vector())));
        cells.add(next.status().label());
      }
      rows.add(cells);
    }
    return rows;
  }

  @Override
  public synchronized GeodesicEmbeddingModel copy(ParamMap extra) {
    GeodesicEmbeddingModel copy = new GeodesicEmbeddingModel(uid, graph);
    copy.prepared = prepared;
    return copyValues(copy, extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return SavedStage.writer(this, graph.bundle(), new JsonObject());
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The reader that pipelines look for. */
  public static MLReader<GeodesicEmbeddingModel> read() {
    return SavedStage.reader(
        GeodesicEmbeddingModel.class,
        saved ->
            new GeodesicEmbeddingModel(
                saved.uid(), ProjectionModel.of(saved.uid(), saved.bundle())));
  }

  /** Opens a saved stage. */
  public static GeodesicEmbeddingModel load(String path) {
    return read().load(path);
  }
}
