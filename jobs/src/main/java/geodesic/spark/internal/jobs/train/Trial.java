package geodesic.spark.internal.jobs.train;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.model.ModelContents;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;

/**
 * A new model's first use, on pairs of random points.
 *
 * @param segments as many as most paths need, and at least half of what nearly all need
 * @param failed the share of the paths that did not converge
 * @param unreachable the share of the pairs in separate pieces of the data
 */
record Trial(int segments, double failed, double unreachable) {
  private static final int PAIRS = 100;

  /** The quantiles that stand for most paths, and for nearly all. */
  private static final double MOST = 0.75;

  private static final double NEARLY_ALL = 0.97;

  static Trial of(ModelContents contents, double[][] points) {
    int count = Math.min(PAIRS, points.length / 2);
    double[][] ends =
        Arrays.stream(points, 0, 2 * count)
            .map(contents.normalisation()::toUser)
            .toArray(double[][]::new);
    List<Geodesic> results = solve(contents, ends);
    double[] needed = results.stream().mapToDouble(Geodesic::segmentsNeeded).toArray();
    double enough =
        Math.max(Scalars.quantile(needed, MOST), Scalars.quantile(needed, NEARLY_ALL) / 2);
    int segments = (int) Math.max(enough, contents.segments());
    if (segments > contents.segments()) {
      results = solve(contents.withSegments(segments), ends);
    }
    return new Trial(
        segments,
        share(results, Status.NOT_CONVERGED) + share(results, Status.OFF_MANIFOLD),
        share(results, Status.UNREACHABLE));
  }

  private static List<Geodesic> solve(ModelContents contents, double[][] ends) {
    int count = ends.length / 2;
    return new GeodesicSolver(new ManifoldModel(contents))
        .solve(Arrays.copyOf(ends, count), Arrays.copyOfRange(ends, count, ends.length));
  }

  private static double share(List<Geodesic> results, Status status) {
    return (double) results.stream().filter(r -> r.status() == status).count() / results.size();
  }
}
