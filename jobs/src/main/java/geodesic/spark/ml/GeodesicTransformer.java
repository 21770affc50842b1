package geodesic.spark.ml;

import com.google.gson.JsonObject;
import geodesic.BadInputException;
import geodesic.solver.Algorithm;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.jobs.solve.PathColumns;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.MetricSource;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.training.Quality;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Solves the geodesic between two vectors of each row, and adds the columns that {@code geodesic
 * solve} writes, from {@code status} to {@code path}. The manifold is that of {@link #setModel}, or
 * else that of the {@link ProjectionModel} which the data has passed through. A null end makes a
 * row {@code invalid}.
 */
public final class GeodesicTransformer extends Transformer
    implements HasMetric<GeodesicTransformer>, MLWritable {
  private static final long serialVersionUID = 1L;
  private static final String DECODER = "decoder/";
  private static final String MESH = "mesh.obj";

  private final String uid;
  private @Nullable ProjectionModel model;

  private Saved savedDecoder = Saved.NONE;
  private Saved savedMesh = Saved.NONE;

  /** Files of a stage that was loaded, and the value of the parameter that they stand for. */
  private record Saved(StageFiles files, String path) implements Serializable {
    static final Saved NONE = new Saved(StageFiles.EMPTY, "");

    boolean standsFor(@Nullable String value) {
      return !files.files().isEmpty() && path.equals(value);
    }

    /** Reads from these files while the parameter has their value, and else from its path. */
    MetricSource open(@Nullable String value, Function<@Nullable String, MetricSource> read) {
      return standsFor(value) ? files.open(read) : read.apply(value);
    }
  }

  /** A stage with the default parameters. */
  public GeodesicTransformer() {
    this(Identifiable.randomUID("GeodesicTransformer"));
  }

  /** The same with a given id, as copying needs it. */
  public GeodesicTransformer(String uid) {
    this.uid = uid;
    setDefault(sourceCol(), "source");
    setDefault(targetCol(), "target");
    setDefault(outputPrefix(), "");
    setDefault(constraint(), "ridge");
    setDefault(bridgeGaps(), false);
    setDefault(quality(), "default");
    setDefault(solver(), "default");
  }

  /** Solves on this model, and saves it with the stage. */
  public GeodesicTransformer setModel(ProjectionModel value) {
    model = value;
    return this;
  }

  /** The column of vectors that paths start at. */
  public Param<String> sourceCol() {
    return new Param<>(uid, "sourceCol", "the column of vectors that paths start at");
  }

  /** Sets {@link #sourceCol}. */
  public GeodesicTransformer setSourceCol(String value) {
    return (GeodesicTransformer) set(sourceCol(), value);
  }

  /** The column of vectors that paths end at. */
  public Param<String> targetCol() {
    return new Param<>(uid, "targetCol", "the column of vectors that paths end at");
  }

  /** Sets {@link #targetCol}. */
  public GeodesicTransformer setTargetCol(String value) {
    return (GeodesicTransformer) set(targetCol(), value);
  }

  /** What the names of the added columns start with. */
  public Param<String> outputPrefix() {
    return new Param<>(uid, "outputPrefix", "what the names of the added columns start with");
  }

  /** Sets {@link #outputPrefix}. */
  public GeodesicTransformer setOutputPrefix(String value) {
    return (GeodesicTransformer) set(outputPrefix(), value);
  }

  /** Segments in a path; the model's if not set. */
  public IntParam segments() {
    return new IntParam(uid, "segments", "segments in a path; the model's if not set");
  }

  /** Sets {@link #segments}. */
  public GeodesicTransformer setSegments(int value) {
    return (GeodesicTransformer) set(segments(), value);
  }

  /** One of: ridge or support. */
  public Param<String> constraint() {
    return new Param<>(uid, "constraint", "ridge or support");
  }

  /** Sets {@link #constraint}. */
  public GeodesicTransformer setConstraint(String value) {
    return (GeodesicTransformer) set(constraint(), value);
  }

  /** On rough data: from 0 for nearly straight paths, to 1 for paths along the densest places. */
  public DoubleParam pull() {
    return new DoubleParam(uid, "pull", "how strongly a path on rough data keeps to dense places");
  }

  /** Sets {@link #pull}. */
  public GeodesicTransformer setPull(double value) {
    return (GeodesicTransformer) set(pull(), value);
  }

  /** Whether straight lines join separate pieces of the data. */
  public BooleanParam bridgeGaps() {
    return new BooleanParam(
        uid, "bridgeGaps", "whether straight lines join separate pieces of the data");
  }

  /** Sets {@link #bridgeGaps}. */
  public GeodesicTransformer setBridgeGaps(boolean value) {
    return (GeodesicTransformer) set(bridgeGaps(), value);
  }

  /** The share of the energy that a step must gain. */
  public DoubleParam tolerance() {
    return new DoubleParam(uid, "tolerance", "the share of the energy that a step must gain");
  }

  /** Sets {@link #tolerance}. */
  public GeodesicTransformer setTolerance(double value) {
    return (GeodesicTransformer) set(tolerance(), value);
  }

  /** The most steps from one start. */
  public IntParam maxIterations() {
    return new IntParam(uid, "maxIterations", "the most steps from one start");
  }

  /** Sets {@link #maxIterations}. */
  public GeodesicTransformer setMaxIterations(int value) {
    return (GeodesicTransformer) set(maxIterations(), value);
  }

  /** One of: fast, default or high. */
  public Param<String> quality() {
    return new Param<>(uid, "quality", "fast, default or high");
  }

  /** Sets {@link #quality}. */
  public GeodesicTransformer setQuality(String value) {
    return (GeodesicTransformer) set(quality(), value);
  }

  /** One of: default or paper. */
  public Param<String> solver() {
    return new Param<>(uid, "solver", "default or paper");
  }

  /** Sets {@link #solver}. */
  public GeodesicTransformer setSolver(String value) {
    return (GeodesicTransformer) set(solver(), value);
  }

  /** The first and the highest penalty of the paper's solver. */
  public DoubleArrayParam penalties() {
    return new DoubleArrayParam(
        this, "penalties", "the first and the highest penalty of the paper's solver");
  }

  /** Sets {@link #penalties}. */
  public GeodesicTransformer setPenalties(double... value) {
    return (GeodesicTransformer) set(penalties(), value.clone());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    solverOptions();
    Schemas.vectors(schema, getOrDefault(sourceCol()));
    Schemas.vectors(schema, getOrDefault(targetCol()));
    StructType added = new StructType();
    for (StructField field : PathColumns.fields()) {
      added =
          added.add(
              getOrDefault(outputPrefix()) + field.name(), field.dataType(), field.nullable());
    }
    return Schemas.append(schema, added);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    StructType result = transformSchema(data.schema());
    List<String> ends = List.of(getOrDefault(sourceCol()), getOrDefault(targetCol()));
    VectorColumns frame = new VectorColumns(data);
    ModelFolder.Opened chosen =
        model != null ? model.opened() : Upstream.find(data.schema(), ends.get(0));
    Geometry geometry = geometry(frame.hadoop(), chosen);
    PathColumns paths = new PathColumns(data.sparkSession(), geometry, solverOptions());
    return frame.append(ends, geometry.dimension(), result, paths.batchSize(), paths::startTask);
  }

  SolverOptions solverOptions() {
    Settings settings = new Settings(this);
    SolverOptions options =
        settings
            .choice(quality(), Quality.values())
            .solverOptions()
            .withAlgorithm(settings.choice(solver(), Algorithm.values()))
            .withConstraint(settings.choice(constraint(), Constraint.values()))
            .withBridgeGaps((Boolean) getOrDefault(bridgeGaps()));
    boolean paper = options.algorithm() == Algorithm.PAPER;
    if (paper && (options.bridgeGaps() || options.constraint() != Constraint.RIDGE)) {
      throw new BadInputException("The paper's solver has no bridgeGaps and no constraint.");
    }
    double[] range = settings.get(penalties());
    if (range != null && (!paper || range.length != 2)) {
      throw new BadInputException("penalties takes two numbers, and is for the paper's solver.");
    }
    options = range == null ? options : options.withPenalties(range[0], range[1]);
    Double strength = settings.real(pull());
    if (strength != null && (paper || options.constraint() != Constraint.RIDGE)) {
      throw new BadInputException("pull goes with neither support nor the paper's solver.");
    }
    options = strength == null ? options : options.withPull(strength);
    Integer count = settings.whole(segments());
    Double share = settings.real(tolerance());
    Integer most = settings.whole(maxIterations());
    options = count == null ? options : options.withSegments(count);
    options = share == null ? options : options.withTolerance(share);
    return most == null ? options : options.withMaxIterations(most);
  }

  Geometry geometry(Configuration hadoop, ModelFolder.Opened trained) {
    return Geometry.of(trained, metricSource(hadoop));
  }

  private MetricSource metricSource(Configuration hadoop) {
    Settings settings = new Settings(this);
    return savedMesh.open(
        settings.get(mesh()),
        meshFile ->
            savedDecoder.open(
                settings.get(decoder()),
                decoderFile ->
                    MetricSource.read(hadoop, Settings.metric(this, decoderFile, meshFile))));
  }

  /** The files that a parameter names, as the stage's folder holds them. */
  private StageFiles toSave(
      Saved saved, @Nullable String path, BiFunction<Configuration, String, StageFiles> read) {
    if (path == null) {
      return StageFiles.EMPTY;
    }
    if (saved.standsFor(path)) {
      return saved.files;
    }
    Configuration hadoop = SparkSession.active().sparkContext().hadoopConfiguration();
    // What would not load again is refused now.
    metricSource(hadoop);
    return read.apply(hadoop, path);
  }

  private static StageFiles meshFiles(Configuration hadoop, String path) {
    return new StageFiles(
        MESH, Map.of(MESH, HadoopFiles.read(hadoop, HadoopFiles.path(hadoop, path))));
  }

  @Override
  public GeodesicTransformer copy(ParamMap extra) {
    GeodesicTransformer copy = new GeodesicTransformer(uid);
    copy.model = model;
    copy.savedDecoder = savedDecoder;

    copy.savedMesh = savedMesh;

    return copyValues(copy, extra);
  }

  /**
   * The folder gets a copy of the decoder's and the mesh's files, and of the model if one was set.
   */
  @Override
  public MLWriter write() {
    String decoderPath = new Settings(this).get(decoder());
    String meshPath = new Settings(this).get(mesh());
    String decoderFile = "identity".equals(decoderPath) ? null : decoderPath;
    StageFiles files =
        toSave(
                savedDecoder,
                decoderFile,
                (hadoop, path) -> StageFiles.read(hadoop, path).under(DECODER))
            .plus(toSave(savedMesh, meshPath, GeodesicTransformer::meshFiles));
    JsonObject facts = new JsonObject();
    facts.addProperty("decoder", Objects.requireNonNullElse(decoderPath, ""));
    facts.addProperty("mesh", Objects.requireNonNullElse(meshPath, ""));
    return SavedStage.writer(this, model == null ? files : files.plus(model.bundle()), facts);
  }

  private static GeodesicTransformer restore(SavedStage saved) {
    GeodesicTransformer stage = new GeodesicTransformer(saved.uid());
    StageFiles decoder = saved.bundle().only(DECODER);
    StageFiles mesh = new StageFiles(MESH, saved.bundle().only(MESH).files());
    JsonObject facts = saved.facts();
    stage.savedDecoder = new Saved(decoder, facts.get("decoder").getAsString());
    stage.savedMesh = new Saved(mesh, facts.has("mesh") ? facts.get("mesh").getAsString() : "");
    if (saved.bundle().files().size() > decoder.plus(mesh).files().size()) {
      stage.model = ProjectionModel.of(saved.uid(), saved.bundle());
    }
    return stage;
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The reader that pipelines look for. */
  public static MLReader<GeodesicTransformer> read() {
    return SavedStage.reader(GeodesicTransformer.class, GeodesicTransformer::restore);
  }

  /** Opens a saved stage. */
  public static GeodesicTransformer load(String path) {
    return read().load(path);
  }
}
