package geodesic.internal.solve.rough;

import geodesic.internal.network.Floats;

/**
 * Where the samples allow a path to go: each inner node stays within a ball about its place on the
 * route. The arrays have an entry for each node, the two ends included.
 *
 * @param sigmas the projection's sigma at each node
 * @param offsets how far the route is from the links between samples. It leaves them to reach an
 *     end that is not a sample.
 * @param length that of the route
 */
public record Corridor(
    float[][] centres, float[] radii, float[] sigmas, float[] offsets, float length) {
  /** The paper's K. */
  public int segments() {
    return centres.length - 1;
  }

  /** The corridor of nodes at other places, each an index plus a share of the next segment. */
  Corridor at(float[] places) {
    float[][] between = Floats.zeros(places.length, centres[0].length);
    for (int k = 0; k < places.length; k++) {
      int n = Math.min((int) places[k], segments() - 1);
      float share = places[k] - n;
      Floats.combine(between[k], 1 - share, centres[n], share, centres[n + 1]);
    }
    return new Corridor(
        between,
        interpolate(radii, places),
        interpolate(sigmas, places),
        interpolate(offsets, places),
        length);
  }

  /** Interpolates the nodes' values linearly at such places. */
  static float[] interpolate(float[] values, float[] places) {
    float[] found = new float[places.length];
    for (int k = 0; k < places.length; k++) {
      int n = Math.min((int) places[k], values.length - 2);
      found[k] = values[n] + (places[k] - n) * (values[n + 1] - values[n]);
    }
    return found;
  }
}
