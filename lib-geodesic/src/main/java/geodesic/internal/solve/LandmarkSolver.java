package geodesic.internal.solve;

import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.graph.LandmarkLinkWeights;
import geodesic.internal.graph.LandmarkRouter;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.solve.LandmarkLocator.Located;
import geodesic.internal.solve.paper.PaperSolver;
import geodesic.internal.solve.pipeline.Pipeline;
import geodesic.internal.solve.pipeline.Router;
import geodesic.metric.Metric;
import geodesic.solver.Algorithm;
import geodesic.solver.SolverOptions;

/** Assembles the {@link Pipeline} for clean data, whose routes run over the landmarks. */
public final class LandmarkSolver {
  /**
   * The numbers in a batch's nodes: enough to fill the kernel's tiles, and few enough for the
   * cache.
   */
  private static final int BATCH_NUMBERS = 2048;

  /** Long paths are still solved so many at a time, to share each call of the network. */
  private static final int LEAST_BATCH = 8;

  private LandmarkSolver() {}

  /** The pipeline of a model that has landmarks. */
  public static Pipeline<?, ?, ?> pipeline(
      ModelContents contents, LandmarkLinkWeights weights, Metric given, SolverOptions options) {
    Metric metric = GuardedMetric.of(given);
    int segments = options.segmentsOr(contents.segments());
    LandmarkRouter landmarks = new LandmarkRouter(contents.graph(), weights.under(given));
    DifferenceStep differenceStep =
        DifferenceStep.of(
            metric,
            contents.normalisation(),
            contents.manifold().resolution(),
            contents.graph().points());

    LandmarkLocator locator = new LandmarkLocator(contents, landmarks);
    Router<Located, LandmarkRoute> router = pair -> LandmarkRoute.of(landmarks, pair);
    MultiStartSearch relaxer =
        new MultiStartSearch(contents, landmarks, metric, differenceStep, options);
    PathMeasurer lengths =
        new PathMeasurer(
            contents.normalisation(), metric, options.showsNodes() ? segments : 1, differenceStep);
    LandmarkMeasurer measurer = new LandmarkMeasurer(lengths, locator, options.showsNodes());

    int batchSize =
        Math.max(LEAST_BATCH, BATCH_NUMBERS / (segments * contents.manifold().dimension()));
    if (options.algorithm() == Algorithm.PAPER) {
      PaperSteps paper =
          new PaperSteps(
              new PaperSolver(contents, metric, differenceStep, options), relaxer, measurer);
      return new Pipeline<>(locator, router, paper, paper, options.bridgeGaps(), batchSize);
    }
    return new Pipeline<>(locator, router, relaxer, measurer, options.bridgeGaps(), batchSize);
  }
}
