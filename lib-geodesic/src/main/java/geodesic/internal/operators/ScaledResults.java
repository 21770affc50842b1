package geodesic.internal.operators;

import geodesic.calculus.Logarithm;
import geodesic.calculus.Mean;
import geodesic.calculus.Projection;
import geodesic.calculus.Shot;
import geodesic.calculus.Transport;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Takes the operators' results from scaled points back to the user's. Their points and velocities
 * change, and their lengths stay in scaled units. Each method also takes the user's point to which
 * the result belongs.
 */
public record ScaledResults(Scaling scaling) {
  public Projection projection(double[] point, Projection found) {
    double[] place = scaling.restore(found.point());
    // Putting the projection on the unit sphere moves it.
    double distance =
        scaling.kind() == Scaling.Kind.UNIT && place.length > 0
            ? Vectors.distance(scaling.apply(point), place)
            : found.distance();
    return new Projection(
        found.status(), place, distance, found.dimension(), explain(found.message()));
  }

  public Shot shot(double[] start, Shot found) {
    double[][] path = scaling.restore(found.path());
    if (path.length > 0 && !scaling.isNone()) {
      path[0] = scaling.shown(start);
    }
    return new Shot(
        found.status(),
        path,
        found.length(),
        found.reached(),
        found.removed(),
        explain(found.message()));
  }

  public Logarithm logarithm(double[] source, Logarithm found) {
    return new Logarithm(
        found.status(),
        scaling.restoreAt(source, found.velocity()),
        found.length(),
        found.miss(),
        explain(found.message()));
  }

  public Transport transport(double[] target, Transport found) {
    return new Transport(
        found.status(),
        scaling.restoreAt(target, found.velocity()),
        found.length(),
        found.removed(),
        explain(found.message()));
  }

  public Mean mean(Mean found) {
    return new Mean(
        found.status(),
        scaling.restore(found.point()),
        found.variance(),
        found.used(),
        found.message());
  }

  private @Nullable String explain(@Nullable String message) {
    return message == null ? null : scaling.explain(message);
  }
}
