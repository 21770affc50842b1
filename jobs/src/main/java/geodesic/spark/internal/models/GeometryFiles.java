package geodesic.spark.internal.models;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.xxhash64;

import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.model.ManifoldModel;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.djl.UserModel;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.models.ManifoldSource.Points;
import geodesic.spark.internal.projection.DenoiserOptions;
import geodesic.spark.internal.projection.DenoiserProjection;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** The files of a manifold and a metric, read without Spark, and not yet fitted to any points. */
public final class GeometryFiles {

  /** Enough points to try a user's manifold on, and to estimate its size. */
  private static final int TRIAL_POINTS = 256;

  /** The driver builds a graph of the samples and broadcasts it, so they are bounded. */
  private static final int MOST_SAMPLES = 50_000;

  /** The default resolution, as a share of the points' size. */
  private static final double FINE = 0.05;

  /** Fewer points, if they are close together, say little of the manifold's size. */
  private static final int FEW_POINTS = 16;

  /** Their centre's distance from the origin then stands in: the size is at least half of it. */
  private static final double NORM_PER_SIZE_OF_FEW = 2;

  /**
   * With more points it is at least 1% of it, since float32 rounds in proportion to that distance.
   */
  private static final double NORM_PER_SIZE = 100;

  private final ManifoldOptions options;
  private final MetricSource metric;
  private final ModelFolder.@Nullable Opened trained;
  private final @Nullable ModelFile network;

  /**
   * Reads all that the options name.
   *
   * @throws BadInputException if they do not go together, or a file or class is unusable
   */
  public GeometryFiles(Configuration hadoop, ManifoldOptions options, MetricOptions metricOptions) {
    options.check();
    this.options = options;
    metric = MetricSource.read(hadoop, metricOptions);
    String model = options.model();
    trained = model == null ? null : ModelFolder.read(hadoop, model);
    String file = options.network();
    network = file == null ? null : ModelFile.read(hadoop, HadoopFiles.path(hadoop, file));
    if (options.namesClass()) {
      ManifoldSource.Own.instance(metric.classes, Objects.requireNonNull(options.manifold()));
    }
  }

  /** The names of the columns that the model was trained on; empty if they are not known. */
  public List<String> columns() {
    return trained == null ? List.of() : trained.columns();
  }

  /**
   * The geometry for a table's points. A user's own manifold takes one Spark job, to look at them.
   *
   * @param inputOptions how to read {@code --samples}
   * @throws BadInputException if the manifold, the metric and the points do not fit each other
   */
  public Geometry fit(PointTable points, InputOptions inputOptions) {
    int dimension = points.dimension();
    if (trained != null) {
      if (dimension != trained.dimension()) {
        throw new BadInputException(
            "The points have %d coordinates, but the model was trained on %d."
                .formatted(dimension, trained.dimension()));
      }
      return Geometry.of(trained, metric);
    }
    Points known = knownPoints(points, inputOptions);
    Double given = options.resolution();
    double resolution = given != null ? given : FINE * size(known.points());
    Map<String, String> fingerprints =
        network == null ? Map.of() : Map.of("manifold-sha256", network.fingerprint());
    List<String> notes = List.of();
    ManifoldSource source;
    DenoiserOptions denoiser = options.denoiser();
    if (network != null && denoiser != null) {
      DenoiserProjection projection = new DenoiserProjection(network, denoiser, known.points());
      source = new ManifoldSource.Denoiser(projection, known);
      notes = List.of(projection.note());
    } else if (network != null) {
      UserModel opened = new DecoderSource.Network(network).open(dimension, List.of(), null);
      source = ofNetwork(opened, network.name(), resolution, known);

      notes = opened.notes();
    } else if (options.namesClass()) {
      source =
          new ManifoldSource.Own(metric.classes, Objects.requireNonNull(options.manifold()), known);
    } else {
      source = new ManifoldSource.Unconstrained(dimension, resolution);
    }
    return new Geometry(source, create(source), metric, known.points(), fingerprints, notes);
  }

  private ManifoldModel create(ManifoldSource source) {
    try {
      return source.create();
    } catch (BadInputException | SystemFailure e) {
      throw e;
    } catch (RuntimeException e) {
      if (!options.namesClass()) {
        throw e;
      }
      throw new BadInputException(options.manifold() + " fails on the points: " + e, e);
    }
  }

  private ManifoldSource ofNetwork(UserModel opened, String name, double resolution, Points known) {
    int dimension = known.points()[0].length;
    boolean projects = options.projection() != null;
    if (opened.outputSize() != (projects ? dimension : 1)) {
      throw new BadInputException(
          "%s gives %d value(s) for a point. A --projection gives %d, and a --distance-function 1."
              .formatted(name, opened.outputSize(), dimension));
    }
    return projects
        ? new ManifoldSource.Projection(opened, resolution, known)
        : new ManifoldSource.Distance(opened, dimension, resolution);
  }

  private Points knownPoints(PointTable points, InputOptions inputOptions) {
    String path = options.samples();
    if (path == null) {
      return new Points(draw(points, TRIAL_POINTS), false);
    }
    PointTable samples =
        PointTable.read(
            points.rows().sparkSession(), path, inputOptions.withoutLabels(), points.columns());
    if (samples.dimension() != points.dimension()) {
      throw new BadInputException(
          "The points have %d coordinates, but the samples have %d."
              .formatted(points.dimension(), samples.dimension()));
    }
    return new Points(draw(samples, MOST_SAMPLES), true);
  }

  /** Finite points, chosen and ordered in a way that does not depend on how they are stored. */
  private static double[][] draw(PointTable table, int most) {
    double[][] points =
        table.rows().select("z").orderBy(xxhash64(col("z"))).takeAsList(most).stream()
            .map(row -> Coordinates.of(row, 0))
            .filter(Vectors::isFinite)
            .toArray(double[][]::new);
    if (points.length == 0) {
      throw new BadInputException("None of the points that were tried is finite.");
    }
    return points;
  }

  /**
   * The points' median distance from their median, for each root of the coordinates beyond three:
   * many coordinates make a manifold large without making it any less curved.
   */
  private static double size(double[][] points) {
    double[] centre = new double[points[0].length];
    Arrays.setAll(
        centre, f -> Scalars.quantile(Arrays.stream(points).mapToDouble(p -> p[f]).toArray(), 0.5));
    double[] distances =
        Arrays.stream(points)
            .mapToDouble(p -> Vectors.distance(p, centre))
            .filter(d -> d > 0)
            .toArray();
    double spread = distances.length == 0 ? 0 : Scalars.quantile(distances, 0.5);

    double size =
        Math.max(
            spread,
            Vectors.norm(centre)
                / (points.length < FEW_POINTS ? NORM_PER_SIZE_OF_FEW : NORM_PER_SIZE));
    return size > 0 ? size / Math.sqrt(Math.max(1, centre.length / 3.0)) : 1;
  }
}
