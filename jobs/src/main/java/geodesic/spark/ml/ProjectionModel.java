package geodesic.spark.ml;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.BadInputException;
import geodesic.calculus.Projection;
import geodesic.internal.model.ModelFormat;
import geodesic.model.ManifoldModel;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GraphFiles;
import geodesic.spark.internal.models.MetricSource;
import geodesic.spark.internal.models.ModelFolder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A learned manifold. For an output column NAME it adds the nearest place on the manifold as an
 * MLlib vector, {@code NAME_distance} from there, and {@code NAME_status}, as {@code geodesic
 * project} gives them. A {@link GeodesicTransformer} further down a pipeline solves on this
 * manifold.
 */
public final class ProjectionModel extends Model<ProjectionModel>
    implements HasVectorColumns<ProjectionModel>, MLWritable {
  private static final long serialVersionUID = 1L;
  private static final String FOLDER = "model";

  private final String uid;
  private final ModelFormat.Stored files;

  /** The files of the graph of all points, by their paths in the model's folder. */
  private final TreeMap<String, byte[]> graphFiles;

  private transient ModelFolder.@Nullable Opened opened;

  /**
   * An empty model, by which Spark Connect finds the class. Internal: may change in any release.
   */
  public ProjectionModel() {
    this("", new ModelFormat.Stored(new byte[0], new byte[0]), Map.of());
  }

  ProjectionModel(String uid, ModelFormat.Stored files, Map<String, byte[]> graphFiles) {
    this.graphFiles = new TreeMap<>(graphFiles);
    this.uid = uid;
    this.files = files;
    Settings.defaultColumns(this, "z", "projected");
  }

  static ProjectionModel of(String uid, StageFiles bundle) {
    Function<String, byte[]> file =
        name -> Objects.requireNonNull(bundle.files().get(FOLDER + "/" + name));
    ModelFormat.Stored files =
        new ModelFormat.Stored(
            file.apply(ModelFormat.DESCRIPTION), file.apply(ModelFormat.WEIGHTS));
    return of(
        uid,
        new ModelFolder.Opened(
            files, ModelFormat.read(files, uid), GraphFiles.of(files.description(), file)));
  }

  /** Takes all the files of a model, so that it no longer needs their folder. */
  static ProjectionModel of(String uid, ModelFolder.Opened opened) {
    Map<String, byte[]> graphFiles = new TreeMap<>();
    opened.forEachGraphFile(graphFiles::put);
    return new ProjectionModel(uid, opened.files(), graphFiles);
  }

  StageFiles bundle() {
    Map<String, byte[]> all = new TreeMap<>(graphFiles);
    all.put(ModelFormat.DESCRIPTION, files.description());
    all.put(ModelFormat.WEIGHTS, files.weights());
    return StageFiles.ofFolder(FOLDER, all);
  }

  private byte[] graphFile(String name) {
    byte[] bytes = graphFiles.get(name);
    if (bytes == null) {
      throw new BadInputException("The model " + uid + " is damaged: it has no " + name + ".");
    }
    return bytes;
  }

  synchronized ModelFolder.Opened opened() {
    if (opened == null) {
      opened =
          new ModelFolder.Opened(
              files,
              ModelFormat.read(files, uid),
              GraphFiles.of(files.description(), this::graphFile));
    }
    return opened;
  }

  /** The manifold, for the library's solvers in this JVM. */
  public ManifoldModel manifold() {
    return new ManifoldModel(opened().contents());
  }

  /** Why the model may not deserve trust, as {@code train} prints it. Empty if nothing is wrong. */
  public List<String> warnings() {
    JsonObject json =
        JsonParser.parseString(new String(files.description(), StandardCharsets.UTF_8))
            .getAsJsonObject();
    return json.get("training") instanceof JsonObject training && training.has("warnings")
        ? List.of(new Gson().fromJson(training.get("warnings"), String[].class))
        : List.of();
  }

  /** The id, and any warnings as JSON. A client of Spark Connect may call no other method. */
  @Override
  public String toString() {
    List<String> warnings = files.description().length == 0 ? List.of() : warnings();
    return warnings.isEmpty()
        ? uid
        : uid + ", warnings: " + new GsonBuilder().disableHtmlEscaping().create().toJson(warnings);
  }

  static StructType columns(String output, Metadata mark) {
    return new StructType()
        .add(output, SQLDataTypes.VectorType(), true, mark)
        .add(output + "_distance", DataTypes.DoubleType)
        .add(output + "_status", DataTypes.StringType, false);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Metadata mark = Upstream.mark(files.fingerprint());
    return Schemas.append(schema, this, output -> columns(output, mark));
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    StructType result = transformSchema(data.schema());
    Geometry geometry = Geometry.of(opened(), MetricSource.euclidean());
    Broadcast<SharedSolvers> calculus =
        Transfers.broadcast(
            data.sparkSession().sparkContext(),
            SharedSolvers.withCalculus(geometry, SolverOptions.defaults()));
    VectorColumns.Work work = () -> batch -> project(calculus.value(), batch);
    Upstream.offer(files.fingerprint(), opened(), work);
    List<String> inputs = List.of(getInputCols());
    int batchSize = Batches.size((double) inputs.size() * geometry.dimension());
    return new VectorColumns(data).append(inputs, geometry.dimension(), result, batchSize, work);
  }

  private static List<List<Object>> project(SharedSolvers calculus, List<double[][]> batch) {
    var projections =
        calculus
            .calculus()
            .project(batch.stream().flatMap(Arrays::stream).toArray(double[][]::new))
            .iterator();
    List<List<Object>> rows = new ArrayList<>();
    for (double[][] vectors : batch) {
      List<Object> cells = new ArrayList<>();
      for (int i = 0; i < vectors.length; i++) {
        Projection next = projections.next();
        cells.add(next.point().length == 0 ? null : Vectors.dense(next.point()));
        cells.add(ResultRows.finite(next.distance()));
        cells.add(next.status().label());
      }
      rows.add(cells);
    }
    return rows;
  }

  @Override
  public ProjectionModel copy(ParamMap extra) {
    return copyValues(new ProjectionModel(uid, files, graphFiles), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return SavedStage.writer(this, bundle(), new JsonObject());
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The reader that pipelines look for. */
  public static MLReader<ProjectionModel> read() {
    return SavedStage.reader(ProjectionModel.class, saved -> of(saved.uid(), saved.bundle()));
  }

  /** Opens a saved stage. */
  public static ProjectionModel load(String path) {
    return read().load(path);
  }
}
