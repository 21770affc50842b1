package geodesic.spark.internal.jobs.solve;

import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.models.Geometry;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A solver that is broadcast as its geometry and options, and built once on each executor. */
public final class SharedSolver implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Geometry geometry;
  private final SolverOptions options;
  private transient @Nullable GeodesicSolver solver;

  /** Builds nothing yet. */
  public SharedSolver(Geometry geometry, SolverOptions options) {
    this.geometry = geometry;
    this.options = options;
  }

  /** The manifold and the metric. */
  public Geometry geometry() {
    return geometry;
  }

  /** The options of the solver. */
  public SolverOptions options() {
    return options;
  }

  /** The solver, in this JVM. */
  public synchronized GeodesicSolver get() {
    if (solver == null) {
      solver = new GeodesicSolver(geometry.model(), geometry.metric(), options);
    }
    return solver;
  }
}
