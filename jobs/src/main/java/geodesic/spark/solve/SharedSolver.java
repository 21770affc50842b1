package geodesic.spark.solve;

import geodesic.internal.atlas.ModelFormat;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A solver that is broadcast as its model's files, and built once on each executor. */
final class SharedSolver implements Serializable {
  private static final long serialVersionUID = 1L;

  private final ModelFormat.Stored files;
  private final SolverOptions options;
  private transient @Nullable GeodesicSolver solver;

  SharedSolver(ModelFormat.Stored files, SolverOptions options) {
    this.files = files;
    this.options = options;
  }

  synchronized GeodesicSolver get() {
    if (solver == null) {
      ManifoldModel model = new ManifoldModel(ModelFormat.read(files, "that was broadcast"));
      solver = new GeodesicSolver(model, Metric.euclidean(), options);
    }
    return solver;
  }
}
