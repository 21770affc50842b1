package geodesic.solver;

import geodesic.BadInputException;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.energy.ScaledMetric;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.PathResult;
import geodesic.internal.solve.GraphSolver;
import geodesic.internal.solve.LandmarkSolver;
import geodesic.internal.solve.pipeline.Pipeline;
import geodesic.internal.solve.projected.ProjectedSolver;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds shortest paths on a manifold: the paper's discrete geodesics.
 *
 * <p>A solver caches the routes that it has computed, so make one and share it; it is safe for many
 * threads. A pair's result does not depend on the pairs solved with it. A pair that fails does not
 * throw, but gets a {@link Status}. That holds too where a user's metric or manifold throws, unless
 * the cause is one of storage, memory or linking. Such a failure is not the pair's fault and is
 * rethrown, as is any failure of the solver itself.
 */
public final class GeodesicSolver {
  /**
   * A path whose segments were too long for the metric is solved again with this many times more.
   */
  private static final int FINER = 4;

  /**
   * Finer segments make the same path a little longer. If the length grows by more than this
   * factor, they have found a worse path.
   */
  private static final double FINER_MARGIN = 1.01;

  private final Scaling scaling;
  private final ManifoldModel model;
  private final Metric metric;
  private final SolverOptions options;
  private final Method method;
  private @Nullable Method finer;

  private record Method(
      int batchSize, BiFunction<double[][], double[][], List<PathResult>> solver) {
    static Method of(Pipeline<?, ?, ?> pipeline) {
      return new Method(pipeline.batchSize(), pipeline::solve);
    }
  }

  /** A solver with the Euclidean metric and the default options. */
  public GeodesicSolver(ManifoldModel model) {
    this(model, Metric.euclidean(), SolverOptions.defaults());
  }

  /**
   * A solver with any metric and options.
   *
   * @throws BadInputException if the metric is finite nowhere on the model's samples, or is {@link
   *     Metric#diffusion} and the model has no neighbour graph
   */
  public GeodesicSolver(ManifoldModel model, Metric metric, SolverOptions options) {
    model.requireNetwork();
    scaling = model.scaling();
    this.model = model.forScaledPoints();
    this.metric = ScaledMetric.of(metric, scaling);
    this.options = options;
    method = method(this.model, this.metric, options);
  }

  private static Method method(ManifoldModel model, Metric metric, SolverOptions options) {
    boolean isPaper = options.algorithm() == Algorithm.PAPER;
    if (isPaper && metric.equals(Metric.diffusion())) {
      throw new BadInputException("The paper's solver has no diffusion metric.");
    }
    if (model.routers().serve(metric) && !isPaper) {
      return Method.of(GraphSolver.pipeline(model.contents(), model.routers(), metric, options));
    }
    if (model.hasLandmarks()) {
      return Method.of(LandmarkSolver.pipeline(model.contents(), model.weights(), metric, options));
    }
    Metric guarded = GuardedMetric.of(metric);
    return new Method(
        1, (from, to) -> List.of(ProjectedSolver.solve(model, guarded, options, from[0], to[0])));
  }

  private synchronized Method finer() {
    if (finer == null) {
      finer = method(model, metric, options.withFineness(FINER));
    }
    return finer;
  }

  /** The geodesic between two points. For many pairs, the other {@code solve} is faster. */
  public Geodesic solve(double[] source, double[] target) {
    return solve(new double[][] {source}, new double[][] {target}).get(0);
  }

  /**
   * The geodesic from each source to the target with the same index.
   *
   * @throws BadInputException if the counts differ, or a point has another dimension than the model
   */
  public List<Geodesic> solve(double[][] sources, double[][] targets) {
    if (sources.length != targets.length) {
      throw new BadInputException(
          "There are " + sources.length + " sources but " + targets.length + " targets.");
    }
    List<PathResult> results = solveScaled(scaled(sources), scaled(targets));
    Geodesic[] geodesics = new Geodesic[sources.length];
    Arrays.setAll(geodesics, i -> new Geodesic(results.get(i), scaling, sources[i], targets[i]));
    return Arrays.asList(geodesics);
  }

  private List<PathResult> solveScaled(double[][] sources, double[][] targets) {
    PathResult[] results = new PathResult[sources.length];
    List<Integer> open = new ArrayList<>();
    for (int i = 0; i < sources.length; i++) {
      boolean finiteSource = Vectors.isFinite(sources[i]);
      if (Vectors.isFinite(targets[i]) && finiteSource) {
        open.add(i);
      } else {
        String which = finiteSource ? "target" : "source";
        results[i] = invalid(scaling.explain("the " + which + " is not finite"));
      }
    }
    int batchSize = method.batchSize;
    for (int first = 0; first < open.size(); first += batchSize) {
      solve(
          open.subList(first, Math.min(open.size(), first + batchSize)), sources, targets, results);
    }
    return Arrays.asList(results);
  }

  /**
   * Solves one batch. If a user's manifold throws, its pairs are solved one by one, so that only
   * those at fault fail.
   */
  private void solve(
      List<Integer> batch, double[][] sources, double[][] targets, PathResult[] into) {
    try {
      List<PathResult> solved =
          method.solver.apply(
              batch.stream().map(i -> sources[i]).toArray(double[][]::new),
              batch.stream().map(i -> targets[i]).toArray(double[][]::new));
      for (int n = 0; n < solved.size(); n++) {
        int i = batch.get(n);
        into[i] = refined(solved.get(n), sources[i], targets[i]);
      }
    } catch (BadInputException e) {
      if (batch.size() == 1) {
        into[batch.get(0)] = invalid("solving failed: " + GuardedMetric.describe(e));
      } else {
        batch.forEach(i -> solve(List.of(i), sources, targets, into));
      }
    }
  }

  private static PathResult invalid(String message) {
    return PathResult.without(Status.INVALID, message);
  }

  /**
   * Solves a pair again with finer segments if its result asks for them, and returns the better
   * result.
   */
  private PathResult refined(PathResult first, double[] source, double[] target) {
    if (!first.hasShortcuts() || FINER * (first.path().length - 1) > SolverOptions.MOST_SEGMENTS) {
      return first;
    }
    PathResult second =
        finer().solver.apply(new double[][] {source}, new double[][] {target}).get(0);
    boolean isBetter =
        second.status() == first.status()
            ? second.length() <= FINER_MARGIN * first.length()
            : second.status() == Status.CONVERGED;
    return isBetter ? second : first;
  }

  private double[][] scaled(double[][] points) {
    int dimension = model.dimension();
    for (double[] point : points) {
      if (point.length != dimension) {
        throw new BadInputException(
            "A point has " + point.length + " coordinates, but the model has " + dimension + ".");
      }
    }
    return scaling.apply(points);
  }
}
