package geodesic.internal.solve.rough;

/**
 * Where the samples allow a path to go: each inner node stays within a ball about its place on the
 * route. The arrays have an entry for each node, the two ends included.
 *
 * @param sigmas the projection's sigma at each node
 * @param offsets how far the route is from the samples' links, which it leaves to reach a new point
 * @param length that of the route
 */
public record Corridor(
    float[][] centres, float[] radii, float[] sigmas, float[] offsets, float length) {
  /** The paper's K. */
  public int segments() {
    return centres.length - 1;
  }
}
