package geodesic.spark.internal.models;

import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.energy.ScaledMetric;
import geodesic.internal.graph.LandmarkLinkWeights;
import geodesic.internal.graph.LinkCosts;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.network.Floats;
import geodesic.internal.shells.ShellSpace;
import geodesic.internal.solve.GraphRouter;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A job's manifold and metric. Broadcast it: each executor builds both once, and its tasks share
 * them. The driver has checked both, and worked out the routes' weights, which every solver made
 * from {@link #model} and {@link #metric} uses.
 */
public final class Geometry implements Serializable {
  /** What the commands say of a model whose data shows no clean sheet. */
  public static final String ROUGH =
      "The data is rough, as embeddings are. To find a point's neighbours or its class,"
          + " --metric diffusion usually does much better than the default. geodesic evaluate"
          + " measures that on your labels.";

  private static final long serialVersionUID = 1L;

  /** A metric is tried on so many points, to refuse a wrong one before the job starts. */
  private static final int TRIAL_POINTS = 64;

  private final ManifoldSource manifold;
  private final MetricSource metricSource;
  private final Decoding.Fitted decoding;
  private final LandmarkLinkWeights.@Nullable Known weights;
  private final @Nullable LinkCosts costs;
  private final int dimension;
  private final int segments;
  private final HashMap<String, String> fingerprints;
  private final String[] notes;
  private final Scaling scaling;

  /** Whether its model and metric take points that are scaled already. */
  private final boolean takesScaledPoints;

  private transient @Nullable Built built;

  /** Only the driver reads it. */
  private transient @Nullable GraphFiles graphFiles;

  private record Built(ManifoldModel model, Metric metric) {
    Built forScaledPoints() {
      return new Built(model.forScaledPoints(), ScaledMetric.of(metric, model.scaling()));
    }
  }

  Geometry(
      ManifoldSource manifold,
      ManifoldModel model,
      MetricSource metricSource,
      double[][] points,
      Map<String, String> fingerprints,
      List<String> notes) {
    this.manifold = manifold;
    this.metricSource = metricSource;
    dimension = model.dimension();
    segments = model.hasLandmarks() ? model.contents().segments() : ModelContents.FEWEST_SEGMENTS;
    decoding = metricSource.fit(dimension);
    scaling = model.scaling();
    takesScaledPoints = false;
    Metric metric = GuardedMetric.of(metricSource.create(decoding, scaling));
    Metric inner = ScaledMetric.of(metric, scaling);
    // This refuses a mesh that does not fit the points, or that falls into pieces.
    ShellSpace.of(model, metric);
    boolean usesGraph = model.routers().serve(metric);
    if (!metric.equals(Metric.diffusion())) {
      MetricSource.requireFinite(
          inner, Arrays.copyOf(points, Math.min(TRIAL_POINTS, points.length)));
    }
    weights = usesGraph ? null : model.weights().export(inner);
    boolean needsCosts =
        usesGraph && !metric.equals(Metric.euclidean()) && !model.routers().areStored(metric);
    costs = needsCosts ? model.routers().costs(inner) : null;
    built = new Built(model, metric);
    this.fingerprints = new HashMap<>(fingerprints);
    this.fingerprints.putAll(metricSource.fingerprints());
    this.notes = Stream.concat(notes.stream(), decoding.notes().stream()).toArray(String[]::new);
  }

  private Geometry(Geometry unscaled) {
    manifold = unscaled.manifold;
    metricSource = unscaled.metricSource;
    decoding = unscaled.decoding;
    weights = unscaled.weights;
    costs = unscaled.costs;
    dimension = unscaled.dimension;
    segments = unscaled.segments;
    fingerprints = unscaled.fingerprints;
    notes = unscaled.notes;
    scaling = unscaled.scaling;
    takesScaledPoints = true;
    graphFiles = unscaled.graphFiles;
    built = unscaled.built().forScaledPoints();
  }

  /**
   * A trained model under a metric.
   *
   * @throws geodesic.BadInputException if the metric does not work on the model's points
   */
  public static Geometry of(ModelFolder.Opened trained, MetricSource metric) {
    ModelContents contents = trained.contents();
    TrainingSamples samples = contents.samples();
    Stream<double[]> known =
        contents.hasNetwork() || samples == null
            ? Arrays.stream(contents.graph().points())
            : Arrays.stream(samples.graph().points()).map(Floats::widened);
    Geometry geometry =
        new Geometry(
            new ManifoldSource.Trained(trained.files()),
            new ManifoldModel(contents),
            metric,
            known
                .limit(TRIAL_POINTS)
                .map(contents.normalisation()::toUser)
                .toArray(double[][]::new),
            Map.of("model-sha256", trained.files().fingerprint()),
            contents.hasRoughSamples() && metric.isEuclidean() ? List.of(ROUGH) : List.of());
    geometry.graphFiles = trained.graph();
    return geometry;
  }

  /** On the driver, the model's graph of all points; null if it has none. */
  public @Nullable GraphFiles graphFiles() {
    return graphFiles;
  }

  /** What the model does to a user's points. */
  public Scaling scaling() {
    return scaling;
  }

  /**
   * This geometry for {@linkplain #scaled scaled points}. The library's solvers scale by
   * themselves. A job that also looks at points without them takes this, scales its input once, and
   * restores the points that it writes.
   */
  public Geometry forScaledPoints() {
    return scaling.isNone() || takesScaledPoints ? this : new Geometry(this);
  }

  /** A table with its points scaled. */
  public PointTable scaled(PointTable points) {
    if (scaling.isNone()) {
      return points;
    }
    Scaling shared = scaling;
    UDF1<Row, double[]> scale = row -> shared.apply(Coordinates.of(row, 0));
    Dataset<Row> rows = points.rows();
    Column z =
        functions
            .udf(scale, DataTypes.createArrayType(DataTypes.DoubleType, false))
            .apply(functions.struct(rows.col("z")));
    return points.withRows(rows.withColumn("z", z));
  }

  /** The manifold, in this JVM. */
  public ManifoldModel model() {
    return built().model();
  }

  /** The metric, in this JVM. Where the user's code throws, it gives NaN. */
  public Metric metric() {
    return built().metric();
  }

  /** Whether paths start from the model's neighbour graph, and not from landmarks. */
  public boolean usesGraph() {
    return model().routers().serve(metric());
  }

  /** Whether paths start from the graph and may leave it, as far as the pull says. */
  public boolean isSteered() {
    TrainingSamples samples = usesGraph() ? model().contents().samples() : null;
    return samples != null && samples.trust() != null && samples.trust().width() > 0;
  }

  /** The routes over the model's neighbour graph, which it must have. They take scaled points. */
  public GraphRouter router() {
    if (!model().scaling().isNone()) {
      throw new IllegalStateException("A job that routes needs the geometry for scaled points.");
    }
    return model().routers().under(metric());
  }

  /** The number of coordinates of a point. */
  public int dimension() {
    return dimension;
  }

  /** The number of segments in a path, unless the user sets it. */
  public int segments() {
    return segments;
  }

  /** The hashes of the files that were read, for an output's record of its options. */
  public Map<String, String> fingerprints() {
    return Map.copyOf(fingerprints);
  }

  /** Lines for the user on how the networks were understood. */
  public List<String> notes() {
    return List.of(notes);
  }

  private synchronized Built built() {
    if (built == null) {
      Built plain =
          new Built(manifold.create(), GuardedMetric.of(metricSource.create(decoding, scaling)));
      Built inner = plain.forScaledPoints();
      built = takesScaledPoints ? inner : plain;
      if (weights != null) {
        built.model().weights().adopt(inner.metric(), weights);
      }
      if (costs != null) {
        built.model().routers().adopt(inner.metric(), costs);
      }
    }
    return built;
  }

  /** The numbers in one path under some options. */
  public double numbersPerPath(SolverOptions options) {
    return (options.segmentsOr(segments()) + 1.0) * dimension();
  }
}
