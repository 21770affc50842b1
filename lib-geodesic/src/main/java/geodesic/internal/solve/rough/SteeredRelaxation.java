package geodesic.internal.solve.rough;

import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.network.Floats;
import geodesic.internal.path.DiscretePath;
import geodesic.solver.SolverOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Relaxes several {@link SteeredPath}s together, so that the network is evaluated at all their
 * nodes in one batch. A path never moves after its last measurement. Safe for many threads.
 */
public final class SteeredRelaxation implements RouteRelaxation {
  private final AdaptiveProjection projection;
  private final Corridors corridors;
  private final Limits limits;
  private final @Nullable MetricDescent descent;

  /** Whether the corridor has any width in which a path can move. */
  private final boolean isFree;

  private final double tolerance;
  private final int maxIterations;

  /**
   * Relaxes with at least so many segments.
   *
   * @param descent null to lower the Euclidean energy
   */
  public SteeredRelaxation(
      TrainingSamples samples,
      Limits limits,
      SolverOptions options,
      int segments,
      @Nullable MetricDescent descent) {
    projection = samples.projection();
    corridors = new Corridors(samples, limits.width(), segments);
    this.limits = limits;
    this.descent = descent;
    isFree = limits.width() > 0;
    // The samples determine a length only to a few percent. So by default a length that changes by
    // 2% has settled.
    tolerance = 2 * Math.sqrt(options.tolerance());
    maxIterations = options.maxIterations();
  }

  @Override
  public List<RelaxedPath> relax(List<List<Corner>> routes) {
    List<SteeredPath> paths =
        routes.stream().map(route -> new SteeredPath(corridors.along(route), limits)).toList();
    int[] all = IntStream.range(0, paths.size()).toArray();
    iterate(paths, all, n -> stepUnlessDone(paths.get(n)));
    List<RelaxedPath> results = new ArrayList<>();
    paths.forEach(path -> results.add(path.result(fault(path))));
    if (descent != null && isFree) {
      int[] sound = IntStream.of(all).filter(n -> results.get(n).fault() == null).toArray();
      MetricDescent.Search[] searches = new MetricDescent.Search[paths.size()];
      for (int n : sound) {
        searches[n] = descent.from(paths.get(n), tolerance, maxIterations);
      }
      iterate(paths, sound, n -> searches[n].advance());
      for (int n : sound) {
        results.set(n, searches[n].best());
      }
    }
    return results;
  }

  private boolean stepUnlessDone(SteeredPath path) {
    boolean isDone =
        !isFree
            || !path.isFinite()
            || (path.isFeasible() && path.change() <= tolerance)
            || path.steps() >= maxIterations;
    if (!isDone) {
      path.step();
    }
    return !isDone;
  }

  private @Nullable String fault(SteeredPath path) {
    if (!path.isFeasible()) {
      return DiscretePath.OFF_THE_DATA;
    }
    return !isFree || path.change() <= tolerance ? null : DiscretePath.unsettled(maxIterations);
  }

  /** Measures some paths, and again each one that then moves, until none does. */
  private void iterate(List<SteeredPath> paths, int[] first, IntPredicate moves) {
    int inner = paths.stream().mapToInt(path -> path.segments - 1).sum();
    float[][] points = new float[inner][];
    float[][] residuals = new float[inner][];
    float[] sigmas = new float[inner];
    int[] open = first.clone();
    int count = open.length;
    while (count > 0) {
      int asked = 0;
      for (int n = 0; n < count; n++) {
        asked = paths.get(open[n]).ask(points, sigmas, residuals, asked);
      }
      projection.residuals(points, sigmas, asked, residuals);
      int left = 0;
      for (int n = 0; n < count; n++) {
        paths.get(open[n]).measure();
        if (moves.test(open[n])) {
          open[left++] = open[n];
        }
      }
      count = left;
    }
  }

  /** A shown node that lies within a segment of its path. */
  private record Between(int path, int segment, float share) {}

  @Override
  public List<RelaxedPath> checkedAt(List<RelaxedPath> paths, List<double[]> shown) {
    List<Between> places = new ArrayList<>();
    for (int n = 0; n < paths.size(); n++) {
      for (double place : shown.get(n)) {
        if (place != Math.floor(place)) {
          places.add(new Between(n, (int) place, (float) (place - Math.floor(place))));
        }
      }
    }
    int dimension = projection.widest().dimension();
    float[][] points = Floats.zeros(places.size(), dimension);
    float[][] residuals = Floats.zeros(places.size(), dimension);
    float[] sigmas = new float[places.size()];
    for (int i = 0; i < points.length; i++) {
      RelaxedPath path = paths.get(places.get(i).path);
      int k = places.get(i).segment;
      float share = places.get(i).share;
      Floats.combine(points[i], 1 - share, path.nodes()[k], share, path.nodes()[k + 1]);
      sigmas[i] = (1 - share) * path.sigmas()[k] + share * path.sigmas()[k + 1];
    }
    projection.residuals(points, sigmas, points.length, residuals);
    float[] before = new float[dimension];
    float[] after = new float[dimension];
    List<RelaxedPath> checked = new ArrayList<>(paths);
    for (int i = 0; i < points.length; i++) {
      RelaxedPath path = checked.get(places.get(i).path);
      int k = places.get(i).segment;
      // The path's direction is interpolated between those at the segment's two nodes.
      float share = places.get(i).share;
      float[][] nodes = path.nodes();
      Floats.combine(before, 1 - share, nodes[Math.max(0, k - 1)], share, nodes[k]);
      Floats.combine(
          after, 1 - share, nodes[k + 1], share, nodes[Math.min(k + 2, nodes.length - 1)]);
      float excess =
          SteeredPath.keepAcross(residuals[i], before, after, points[i])
              - Math.max(path.levels()[k], path.levels()[k + 1]);
      checked.set(
          places.get(i).path,
          path.with(
              Math.max(path.violation(), excess),
              path.iterations(),
              excess <= Limits.TOLERANCE * sigmas[i] ? path.fault() : DiscretePath.OFF_THE_DATA));
    }
    return checked;
  }
}
