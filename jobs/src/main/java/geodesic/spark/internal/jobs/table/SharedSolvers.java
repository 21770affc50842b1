package geodesic.spark.internal.jobs.table;

import geodesic.calculus.Calculus;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.models.Geometry;
import java.io.Serializable;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A geometry with its options. Broadcast it: each executor builds the solvers that it needs once.
 */
public final class SharedSolvers implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Geometry geometry;
  private final SolverOptions options;
  private transient @Nullable GeodesicSolver solver;
  private transient @Nullable GeodesicSolver lengthSolver;
  private transient @Nullable Calculus calculus;

  /** Builds nothing yet, but refuses at once a model that has only its graph. */
  public SharedSolvers(Geometry geometry, SolverOptions options) {
    this(geometry, options, true);
  }

  /** The same, for a job that may need only routes. */
  public SharedSolvers(Geometry geometry, SolverOptions options, boolean needsNetwork) {
    if (needsNetwork) {
      geometry.model().requireNetwork();
    }
    this.geometry = geometry;
    this.options = options;
  }

  /**
   * For the operators. Throws {@link geodesic.BadInputException} at once if the manifold is only a
   * distance function.
   */
  public static SharedSolvers withCalculus(Geometry geometry, SolverOptions options) {
    SharedSolvers solvers = new SharedSolvers(geometry, options);
    solvers.calculus();
    return solvers;
  }

  /** These solvers for points that are scaled already. */
  public SharedSolvers forScaledPoints() {
    return geometry.scaling().isNone()
        ? this
        : new SharedSolvers(geometry.forScaledPoints(), options);
  }

  /** The manifold and the metric. */
  public Geometry geometry() {
    return geometry;
  }

  public SolverOptions options() {
    return options;
  }

  /** The solver, in this JVM. */
  public synchronized GeodesicSolver solver() {
    if (solver == null) {
      solver = new GeodesicSolver(geometry.model(), geometry.metric(), options);
    }
    return solver;
  }

  /** A faster solver for callers that want a path's length or a point on it, and not its nodes. */
  public synchronized GeodesicSolver lengthSolver() {
    if (lengthSolver == null) {
      lengthSolver =
          new GeodesicSolver(geometry.model(), geometry.metric(), options.withoutNodes());
    }
    return lengthSolver;
  }

  /** The operators, in this JVM. */
  public synchronized Calculus calculus() {
    if (calculus == null) {
      calculus = new Calculus(geometry.model(), geometry.metric(), options);
    }
    return calculus;
  }

  /** The numbers in one path. */
  public double numbersPerPath() {
    return geometry.numbersPerPath(options);
  }

  /** How many chunks suit so many rows that each take a path. */
  public int chunks(SparkSession spark, long rows) {
    return ChunkSizes.count(spark, rows, numbersPerPath(), geometry.dimension());
  }

  public Broadcast<SharedSolvers> broadcast(SparkSession spark) {
    return Transfers.broadcast(spark.sparkContext(), this);
  }
}
