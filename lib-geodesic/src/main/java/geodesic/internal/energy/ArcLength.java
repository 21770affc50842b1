package geodesic.internal.energy;

import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.Arrays;

/**
 * Measures the length of the smooth curve through a path's nodes, with chords whose size suits the
 * decoder.
 */
public final class ArcLength {
  /**
   * If the arcs exceed their chords by at most this share of the length, the nodes alone give that
   * excess accurately.
   */
  private static final double SLIGHT = 0.002;

  /** Each halving doubles the decoded points, so a path gets at most sixteen times its nodes. */
  private static final int MOST_HALVINGS = 4;

  /**
   * The midpoint of an interpolating cubic lies off its chord by this share of the bulge at each of
   * the chord's two nodes.
   */
  private static final double CUBIC_WEIGHT = 0.125;

  private ArcLength() {}

  /**
   * The length. A decoder may bend much more than the manifold does, and points are then added
   * between the nodes. A decoder's rounding adds to every chord, so a short path may instead be
   * measured with fewer points.
   *
   * @param points in the user's coordinates
   * @param chords those of the points, with their arc excess
   * @param shortestChord the least distance between two points that the decoder resolves
   */
  public static double of(Metric metric, double[][] points, Chords chords, double shortestChord) {
    if (metric.equals(Metric.euclidean())) {
      return chords.length() + chords.arcExcess();
    }
    double most = Polyline.of(points).length() / shortestChord;
    int pieces = points.length - 1;
    Chords measured = chords;
    if (most < pieces) {
      double[][] fewer = new double[Math.max(1, (int) most) + 1][];
      Arrays.setAll(fewer, k -> Polyline.interpolate(points, k * pieces / (fewer.length - 1.0)));
      measured = Chords.of(metric, fewer, true);
    }
    double[][] line = points;
    for (int n = 0; n < MOST_HALVINGS && 2.0 * (line.length - 1) <= most; n++) {
      if (measured.arcExcess() <= SLIGHT * measured.length()) {
        break;
      }
      line = halved(line);
      measured = Chords.of(metric, line, true);
    }
    return measured.length() + measured.arcExcess();
  }

  /**
   * Halves each segment at the midpoint of the cubic through the four nodes around it, or of the
   * parabola at the ends.
   */
  private static double[][] halved(double[][] line) {
    double[][] fine = new double[2 * line.length - 1][];
    fine[0] = line[0];
    for (int k = 1; k < line.length; k++) {
      double[] middle = Vectors.between(line[k - 1], line[k], 0.5);
      for (int node : new int[] {Math.max(1, k - 1), Math.min(line.length - 2, k)}) {
        double[] bulge =
            Vectors.minus(line[node], Vectors.between(line[node - 1], line[node + 1], 0.5));
        Vectors.add(middle, CUBIC_WEIGHT, bulge);
      }
      fine[2 * k - 1] = middle;
      fine[2 * k] = line[k];
    }
    return fine;
  }
}
