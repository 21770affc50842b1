package geodesic.spark.ml;

import geodesic.internal.linalg.Scaling;
import geodesic.internal.network.Activation;
import geodesic.solver.Algorithm;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.train.TrainJob;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.training.Quality;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;
import org.slf4j.LoggerFactory;

/**
 * Learns the manifold that vectors lie on, as {@code geodesic train} does. What is not set is
 * chosen from the data. By default it reads {@code z}, and its model adds {@code projected}.
 */
public final class ProjectionEstimator extends Estimator<ProjectionModel>
    implements HasVectorColumns<ProjectionEstimator>,
        HasScaleAndSeed<ProjectionEstimator>,
        MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** A stage with the default parameters. */
  public ProjectionEstimator() {
    this(Identifiable.randomUID("ProjectionEstimator"));
  }

  /** The same with a given id, as copying needs it. */
  public ProjectionEstimator(String uid) {
    this.uid = uid;
    Settings.defaultColumns(this, "z", "projected");
    setDefault(activation(), "elu");
    setDefault(seed(), 0L);
    setDefault(quality(), "default");
    setDefault(recipe(), "default");
    setDefault(scale(), "none");
  }

  /** The finest detail to learn, in the vectors' units. */
  public DoubleParam sigma() {
    return new DoubleParam(uid, "sigma", "the finest detail to learn, in the vectors' units");
  }

  /** Sets {@link #sigma}. */
  public ProjectionEstimator setSigma(double value) {
    return (ProjectionEstimator) set(sigma(), value);
  }

  /** Units in a hidden layer. */
  public IntParam width() {
    return new IntParam(uid, "width", "units in a hidden layer");
  }

  /** Sets {@link #width}. */
  public ProjectionEstimator setWidth(int value) {
    return (ProjectionEstimator) set(width(), value);
  }

  /** Hidden layers. */
  public IntParam depth() {
    return new IntParam(uid, "depth", "hidden layers");
  }

  /** Sets {@link #depth}. */
  public ProjectionEstimator setDepth(int value) {
    return (ProjectionEstimator) set(depth(), value);
  }

  /** One of: elu or leaky_relu. */
  public Param<String> activation() {
    return new Param<>(uid, "activation", "elu or leaky_relu");
  }

  /** Sets {@link #activation}. */
  public ProjectionEstimator setActivation(String value) {
    return (ProjectionEstimator) set(activation(), value);
  }

  /** Steps that each worker takes. */
  public IntParam steps() {
    return new IntParam(uid, "steps", "steps that each worker takes");
  }

  /** Sets {@link #steps}. */
  public ProjectionEstimator setSteps(int value) {
    return (ProjectionEstimator) set(steps(), value);
  }

  /** Samples in a worker's step. */
  public IntParam batch() {
    return new IntParam(uid, "batch", "samples in a worker's step");
  }

  /** Sets {@link #batch}. */
  public ProjectionEstimator setBatch(int value) {
    return (ProjectionEstimator) set(batch(), value);
  }

  /** The peak learning rate. */
  public DoubleParam learningRate() {
    return new DoubleParam(uid, "learningRate", "the peak learning rate");
  }

  /** Sets {@link #learningRate}. */
  public ProjectionEstimator setLearningRate(double value) {
    return (ProjectionEstimator) set(learningRate(), value);
  }

  /** Tasks that train side by side. */
  public IntParam workers() {
    return new IntParam(uid, "workers", "tasks that train side by side");
  }

  /** Sets {@link #workers}. */
  public ProjectionEstimator setWorkers(int value) {
    return (ProjectionEstimator) set(workers(), value);
  }

  /** The most points whose coordinates the model keeps. All points are linked anyway. */
  public IntParam modelPoints() {
    return new IntParam(uid, "modelPoints", "the most points whose coordinates the model keeps");
  }

  /** Sets {@link #modelPoints}. */
  public ProjectionEstimator setModelPoints(int value) {
    return (ProjectionEstimator) set(modelPoints(), value);
  }

  /**
   * Sets {@link #seed}. It is declared here for programs that were compiled against this return
   * type.
   */
  @Override
  public ProjectionEstimator setSeed(long value) {
    return HasScaleAndSeed.super.setSeed(value);
  }

  /** One of: fast, default or high. */
  public Param<String> quality() {
    return new Param<>(uid, "quality", "fast, default or high");
  }

  /** Sets {@link #quality}. */
  public ProjectionEstimator setQuality(String value) {
    return (ProjectionEstimator) set(quality(), value);
  }

  /** One of: default or paper. */
  public Param<String> recipe() {
    return new Param<>(uid, "recipe", "default or paper");
  }

  /** Sets {@link #recipe}. */
  public ProjectionEstimator setRecipe(String value) {
    return (ProjectionEstimator) set(recipe(), value);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    options();
    return Schemas.append(
        schema, this, output -> ProjectionModel.columns(output, Metadata.empty()));
  }

  private TrainOptions options() {
    Settings settings = new Settings(this);
    return new TrainOptions(
        settings.real(sigma()),
        settings.whole(width()),
        settings.whole(depth()),
        settings.whole(steps()),
        settings.whole(batch()),
        settings.real(learningRate()),
        settings.whole(workers()),
        settings.whole(modelPoints()),
        settings.choice(activation(), Activation.values()),
        settings.choice(recipe(), Algorithm.values()) == Algorithm.PAPER,
        settings.choice(quality(), Quality.values()),
        settings.choice(scale(), Scaling.Kind.values()),
        ((Number) getOrDefault(seed())).longValue());
  }

  /** Reads the data three times, so cache it if it is costly. Warnings are logged, and kept. */
  @Override
  public ProjectionModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    return copyValues(train(data), ParamMap.empty()).setParent(this);
  }

  ProjectionModel train(Dataset<?> data) {
    return train(data, TrainJob.Goal.WHOLE);
  }

  ProjectionModel train(Dataset<?> data, TrainJob.Goal goal) {
    VectorColumns frame = new VectorColumns(data);
    int dimension = frame.dimension(getInputCols()[0]);
    Map<String, byte[]> graphFiles = new TreeMap<>();
    TrainJob.Result trained =
        new TrainJob(frame.stacked(getInputCols(), dimension), dimension, options())
            .run(goal, graphFiles::put, ResumeState.NONE, Feedback.silent());
    trained.training().warnings().forEach(LoggerFactory.getLogger(getClass())::warn);
    return new ProjectionModel(uid, trained.files(), graphFiles);
  }

  @Override
  public ProjectionEstimator copy(ParamMap extra) {
    return copyValues(new ProjectionEstimator(uid), extra);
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
  public static MLReader<ProjectionEstimator> read() {
    return SavedStage.reader(
        ProjectionEstimator.class, saved -> new ProjectionEstimator(saved.uid()));
  }

  /** Opens a saved stage. */
  public static ProjectionEstimator load(String path) {
    return read().load(path);
  }
}
