package geodesic.spark.ml;

import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.embedding.SampleVectors;
import geodesic.spark.internal.jobs.train.TrainJob;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Learns to give each point a vector whose straight-line distances rank as the diffusion metric
 * does. It links the points as {@code geodesic train --graph-only} does, and trains no network.
 */
public final class GeodesicEmbedding extends Estimator<GeodesicEmbeddingModel>
    implements HasVectorColumns<GeodesicEmbedding>, HasScaleAndSeed<GeodesicEmbedding>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** A stage with the default parameters. */
  public GeodesicEmbedding() {
    this(Identifiable.randomUID("GeodesicEmbedding"));
  }

  /** The same with a given id, as copying needs it. */
  public GeodesicEmbedding(String uid) {
    this.uid = uid;
    Settings.defaultColumns(this, "z", GeodesicEmbeddingModel.OUTPUT);
    setDefault(size(), DiffusionEmbedding.DEFAULT_SIZE);
    setDefault(scale(), "none");
    setDefault(seed(), 0L);
  }

  /** The number of values in a vector, from 1 to 256. */
  public IntParam size() {
    return GeodesicEmbeddingModel.size(uid);
  }

  /** Sets {@link #size}. */
  public GeodesicEmbedding setSize(int value) {
    return (GeodesicEmbedding) set(size(), value);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    SampleVectors.requireSize((Integer) getOrDefault(size()));
    return Schemas.append(schema, this, GeodesicEmbeddingModel::columns);
  }

  @Override
  public GeodesicEmbeddingModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    ProjectionModel graph =
        new ProjectionEstimator(uid)
            .setInputCols(getInputCols())
            .setScale(getOrDefault(scale()))
            .setSeed((Long) getOrDefault(seed()))
            .train(data, new TrainJob.Goal(false, null));
    return copyValues(new GeodesicEmbeddingModel(uid, graph), ParamMap.empty()).setParent(this);
  }

  @Override
  public GeodesicEmbedding copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public MLWriter write() {
    return SavedStage.writer(this);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The reader that pipelines look for. */
  public static MLReader<GeodesicEmbedding> read() {
    return SavedStage.reader(GeodesicEmbedding.class, saved -> new GeodesicEmbedding(saved.uid()));
  }

  /** Opens a saved stage. */
  public static GeodesicEmbedding load(String path) {
    return read().load(path);
  }
}
