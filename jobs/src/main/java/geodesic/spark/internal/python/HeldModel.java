package geodesic.spark.internal.python;

import geodesic.calculus.Calculus;
import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.model.ModelContents;
import geodesic.internal.solve.FloatNormalisation;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.jobs.distances.LocalDistances;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.MetricSource;
import geodesic.spark.internal.models.ModelFolder;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The model of a fitted Python object, with a cache of the solvers and the embedding that its last
 * calls used.
 */
final class HeldModel {
  private final ModelFolder.Opened model;
  private final double[][] points;
  private @Nullable Setup setup;
  private @Nullable DiffusionEmbedding embedding;

  /** The model under one metric and one set of the solver's options. */
  final class Setup {
    private final boolean isDiffusion;
    private final List<String> arguments;
    private final SharedSolvers solvers;
    private @Nullable LocalDistances toFitted;

    private Setup(boolean isDiffusion, List<String> arguments, SolverOptions options) {
      this.isDiffusion = isDiffusion;
      this.arguments = arguments;
      MetricSource metric = isDiffusion ? MetricSource.diffusion() : MetricSource.euclidean();
      solvers = new SharedSolvers(Geometry.of(model, metric), options, !isDiffusion);
    }

    Geometry geometry() {
      return solvers.geometry();
    }

    SolverOptions options() {
      return solvers.options();
    }

    GeodesicSolver solver() {
      return solvers.solver();
    }

    Calculus calculus() {
      return solvers.calculus();
    }

    LocalDistances toFitted() {
      if (toFitted == null) {
        toFitted = new LocalDistances(geometry(), options(), points);
      }
      return toFitted;
    }
  }

  /** Holds a model, and the points among which neighbours are found. */
  HeldModel(ModelFolder.Opened model, double[][] points) {
    this.model = model;
    this.points = points;
  }

  int dimension() {
    return model.dimension();
  }

  /** The points of the model's graph, in the user's units. */
  double[][] samples() {
    ModelContents contents = model.contents();
    float[][] samples = Objects.requireNonNull(contents.samples()).graph().points();
    return contents
        .scaling()
        .restore(new FloatNormalisation(contents.normalisation()).toUser(samples));
  }

  Setup setup(
      boolean isDiffusion, List<String> arguments, Function<List<String>, SolverOptions> parser) {
    if (setup == null || setup.isDiffusion != isDiffusion || !setup.arguments.equals(arguments)) {
      setup = new Setup(isDiffusion, arguments, parser.apply(arguments));
    }
    return setup;
  }

  DiffusionEmbedding embedding(int size) {
    if (embedding == null || embedding.size() != size) {
      embedding =
          new DiffusionEmbedding(Geometry.of(model, MetricSource.euclidean()).model(), size);
    }
    return embedding;
  }
}
