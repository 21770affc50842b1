package geodesic.calculus;

import geodesic.BadInputException;
import geodesic.internal.energy.ScaledMetric;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.operators.FrechetMeans;
import geodesic.internal.operators.GraphCalculus;
import geodesic.internal.operators.LevelProjector;
import geodesic.internal.operators.RequestBatches;
import geodesic.internal.operators.ScaledResults;
import geodesic.internal.operators.SmoothCalculus;
import geodesic.internal.shells.ShellCalculus;
import geodesic.internal.shells.ShellSpace;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Algorithm;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The operators of Riemannian geometry on a manifold under a metric.
 *
 * <p>Each takes a batch of requests, as arrays with one row for each, and returns their results in
 * order. Points and vectors are in the user's units, and if the model scales its points, lengths
 * are those of the scaled points. A point that lies a little off the manifold stands for its
 * projection. A request that fails does not throw, but gets a {@link Status}. Arrays of unequal
 * length, or a row with another dimension than the model's, throw {@link BadInputException}. Make
 * one and share it; it is safe for many threads.
 */
public final class Calculus {
  private final Scaling scaling;
  private final ScaledResults results;
  private final RequestBatches batches;
  private final boolean isPaper;
  private final SmoothCalculus smooth;
  private final @Nullable GraphCalculus rough;
  private final @Nullable LevelProjector levels;
  private final @Nullable ShellCalculus shells;

  /** The calculus of the Euclidean metric, with the default options. */
  public Calculus(ManifoldModel model) {
    this(model, Metric.euclidean(), SolverOptions.defaults());
  }

  /**
   * The calculus of any metric.
   *
   * @param options the number of segments in a shot, and how geodesics are solved. In data so thick
   *     that it has no clear dimension, all but {@link #project} take the constraint to be {@link
   *     Constraint#SUPPORT}.
   * @throws BadInputException if the manifold is given only by a distance function
   */
  public Calculus(ManifoldModel model, Metric metric, SolverOptions options) {
    if (metric.equals(Metric.diffusion())) {
      throw new BadInputException(
          "The diffusion metric measures routes between points, and has no lengths for velocities."
              + " Use it for paths and distances, and another metric for this operator.");
    }
    model.requireNetwork();
    scaling = model.scaling();
    results = new ScaledResults(scaling);
    ManifoldModel inner = model.forScaledPoints();
    Metric innerMetric = ScaledMetric.of(metric, scaling);
    ModelContents contents = inner.contents();
    int segments = options.segmentsOr(contents.segments());
    batches = new RequestBatches(model.dimension());
    isPaper = options.algorithm() == Algorithm.PAPER;
    smooth = new SmoothCalculus(inner, innerMetric, options);
    rough =
        contents.hasRoughSamples() && !isPaper
            ? new GraphCalculus(inner, innerMetric, options)
            : null;
    levels = isPaper ? null : LevelProjector.of(contents, options);
    ShellSpace space = ShellSpace.of(inner, innerMetric);
    shells =
        space == null
            ? null
            : new ShellCalculus(
                space, segments, options.solvedSegments(segments), options.maxIterations());
  }

  /** Each point's projection, its distance from the manifold, and the dimension there. */
  public List<Projection> project(double[][] points) {
    return restored(
        points,
        batches.map(batch -> projectBatch(batch[0]), new double[][][] {scaled(points)}),
        results::projection);
  }

  private List<Projection> projectBatch(double[][] points) {
    List<Projection> coarse = smooth.project(points);
    return levels == null ? coarse : levels.refine(points, coarse);
  }

  /**
   * The exponential map: the geodesic that leaves each point with a velocity, for one unit of time.
   * The velocity's part across the manifold is removed; the path is as long as the rest.
   *
   * <p>On rough data a velocity gives the geodesic's mean direction, not its first, and the shot
   * slides along the data's edge.
   *
   * <p>Under {@link Algorithm#PAPER} it is the paper's penalty form, with the first penalty as mu.
   */
  public List<Shot> shoot(double[][] points, double[][] velocities) {
    return restored(
        points, shootScaled(scaled(points), scaledAt(points, velocities)), results::shot);
  }

  private List<Shot> shootScaled(double[][] points, double[][] velocities) {
    if (shells != null) {
      return batches.oneByOne(shells::shoot, points, velocities);
    }
    if (isPaper) {
      return batches.map(batch -> smooth.shootAsPublished(batch[0], batch[1]), points, velocities);
    }
    if (rough != null) {
      return batches.oneByOne(rough::shoot, points, velocities);
    }
    return batches.map(batch -> smooth.shoot(batch[0], batch[1]), points, velocities);
  }

  /**
   * The discrete geodesic of K segments whose first two nodes are given. From the first step of a
   * solved path it reproduces that path. The step is never divided, so it should be short.
   */
  public List<Shot> extend(double[][] firsts, double[][] seconds) {
    return restored(firsts, extendScaled(scaled(firsts), scaled(seconds)), results::shot);
  }

  private List<Shot> extendScaled(double[][] firsts, double[][] seconds) {
    if (shells != null) {
      return batches.oneByOne(shells::extend, firsts, seconds);
    }
    return batches.map(batch -> smooth.extend(batch[0], batch[1]), firsts, seconds);
  }

  /**
   * The logarithm, which is the inverse of {@link #shoot}: the velocity at each source that leads
   * to its target on a shortest path. Where several paths are shortest, it is one of them.
   */
  public List<Logarithm> log(double[][] sources, double[][] targets) {
    return restored(sources, logScaled(scaled(sources), scaled(targets)), results::logarithm);
  }

  private List<Logarithm> logScaled(double[][] sources, double[][] targets) {
    if (shells != null) {
      return batches.oneByOne(shells::log, sources, targets);
    }
    if (rough != null) {
      return batches.oneByOne(rough::log, sources, targets);
    }
    return batches.map(batch -> smooth.log(batch[0], batch[1]), sources, targets);
  }

  /** Parallel transport of a velocity at each source, along the shortest path to its target. */
  public List<Transport> transport(double[][] sources, double[][] targets, double[][] velocities) {
    return restored(
        targets,
        transportScaled(scaled(sources), scaled(targets), scaledAt(sources, velocities)),
        results::transport);
  }

  private List<Transport> transportScaled(
      double[][] sources, double[][] targets, double[][] velocities) {
    GraphCalculus graph = rough;
    if (graph != null) {
      return batches.oneByOne(
          row -> graph.transport(row[0], row[1], row[2]), sources, targets, velocities);
    }
    return batches.map(
        batch -> smooth.transport(batch[0], batch[1], batch[2]), sources, targets, velocities);
  }

  /**
   * Solves "a is to b as c is to what?". The logarithm from a to b is transported to c, and shot
   * from there. The answer is the shot's {@linkplain Shot#end end}.
   */
  public List<Shot> analogy(double[][] a, double[][] b, double[][] c) {
    return restored(c, analogyScaled(scaled(a), scaled(b), scaled(c)), results::shot);
  }

  private List<Shot> analogyScaled(double[][] a, double[][] b, double[][] c) {
    GraphCalculus graph = rough;
    if (graph != null) {
      return batches.oneByOne(row -> graph.analogy(row[0], row[1], row[2]), a, b, c);
    }
    return batches.map(batch -> smooth.analogy(batch[0], batch[1], batch[2]), a, b, c);
  }

  /**
   * The Fréchet mean of each group of points. The search descends from the member nearest to the
   * straight-line mean, so for a group that wraps around the manifold the minimum may be local.
   */
  public List<Mean> mean(List<double[][]> groups) {
    return meanScaled(groups.stream().map(this::scaled).toList()).stream()
        .map(results::mean)
        .toList();
  }

  private List<Mean> meanScaled(List<double[][]> groups) {
    if (shells != null) {
      return groups.stream().map(shells::mean).toList();
    }
    if (rough != null) {
      return groups.stream().map(rough::mean).toList();
    }
    return averaging().means(groups);
  }

  /**
   * The sectional curvature at each point, in the plane of two vectors: 1 / r^2 on a sphere of
   * radius r. It is NaN if the point is not on the data, or if the vectors' parts along the
   * manifold span no plane. On a trained model it is an average over a few sigma.
   */
  public double[] curvature(double[][] points, double[][] firsts, double[][] seconds) {
    return batches
        .map(
            batch -> smooth.curvature(batch[0], batch[1], batch[2]),
            scaled(points),
            scaledAt(points, firsts),
            scaledAt(points, seconds))
        .stream()
        .mapToDouble(Double::doubleValue)
        .toArray();
  }

  private double[][] scaled(double[][] points) {
    batches.check(new double[][][] {points});
    return scaling.apply(points);
  }

  /**
   * Scales the velocities at some points. Where a point cannot be scaled its velocity is left
   * alone, so that the error names the point.
   */
  private double[][] scaledAt(double[][] points, double[][] velocities) {
    batches.check(points, velocities);
    double[][] scaled = new double[points.length][];
    Arrays.setAll(
        scaled,
        i ->
            Vectors.isFinite(scaling.apply(points[i]))
                ? scaling.applyAt(points[i], velocities[i])
                : velocities[i]);
    return scaled;
  }

  private static <T> List<T> restored(
      double[][] points, List<T> found, BiFunction<double[], T, T> restoring) {
    List<T> restored = new ArrayList<>(found.size());
    for (int i = 0; i < points.length; i++) {
      restored.add(restoring.apply(points[i], found.get(i)));
    }
    return restored;
  }

  /** Internal: may change in any release. It takes and returns scaled points. */
  public FrechetMeans averaging() {
    return smooth.means(rough);
  }
}
