package geodesic.spark.internal.jobs.operators;

import geodesic.calculus.Calculus;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.models.Geometry;
import java.io.Serializable;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** A calculus that is broadcast as its geometry and options, and built once on each executor. */
public final class SharedCalculus implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Geometry geometry;
  private final SolverOptions options;
  private transient @Nullable Calculus calculus;

  /** Throws {@link geodesic.BadInputException} if the manifold is only a distance function. */
  public SharedCalculus(Geometry geometry, SolverOptions options) {
    this.geometry = geometry;
    this.options = options;
    calculus = new Calculus(geometry.model(), geometry.metric(), options);
  }

  /** The calculus, in this JVM. */
  public synchronized Calculus get() {
    if (calculus == null) {
      calculus = new Calculus(geometry.model(), geometry.metric(), options);
    }
    return calculus;
  }

  /** The numbers in one path. */
  double numbersPerPath() {
    return geometry.numbersPerPath(options);
  }

  Broadcast<SharedCalculus> broadcast(SparkSession spark) {
    return JavaSparkContext.fromSparkContext(spark.sparkContext()).broadcast(this);
  }
}
