package geodesic.spark.internal.jobs.autoencoder;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The paper's low-distortion and low-bending loss of a pair: gamma(|a - b| / d) + lambda |m - (a +
 * b) / 2|^2 / d^4, with gamma(s) = s^2 + s^-2 - 2.
 *
 * <p>It departs from the paper twice, since either term can exceed all others by orders of
 * magnitude in an untrained network. Gamma goes on as a straight line outside 1/2 to 2, and the
 * distance of a very short pair is raised in the second term.
 *
 * @param unit the user's distance that is 1 between the network's codes
 * @param shortest in the user's units, the least distance in the second term
 * @param weight of the whole against the reconstruction
 */
record IsometryLoss(double unit, double shortest, double weight, double lambda)
    implements Serializable {

  /** Gamma goes on as a straight line past this ratio of distances, and below its inverse. */
  private static final double LARGEST_RATIO = 2;

  /**
   * Returns the loss for the codes of a pair's rows.
   *
   * @param slopes filled with the derivative by each code
   */
  double loss(double[][] codes, double distance, double[][] slopes) {
    double wanted = distance / unit;
    double[] chord = Vectors.minus(codes[0], codes[1]);
    double length = Vectors.norm(chord);
    double ratio = length / wanted;
    double s = Scalars.clamp(ratio, 1 / LARGEST_RATIO, LARGEST_RATIO);
    double rise = 2 * s - 2 / (s * s * s);
    double loss = s * s + 1 / (s * s) - 2 + rise * (ratio - s);
    Arrays.setAll(slopes, n -> new double[chord.length]);
    double pull = length == 0 ? 0 : rise / (wanted * length);
    Vectors.add(slopes[0], pull, chord);
    Vectors.add(slopes[1], -pull, chord);
    if (codes.length > 2) {
      double[] sag = Vectors.minus(codes[2], Vectors.between(codes[0], codes[1], 0.5));
      double stiffness = lambda / Math.pow(Math.max(distance, shortest) / unit, 4);
      loss += stiffness * Vectors.dot(sag, sag);
      Vectors.add(slopes[0], -stiffness, sag);
      Vectors.add(slopes[1], -stiffness, sag);
      Vectors.add(slopes[2], 2 * stiffness, sag);
    }
    return loss;
  }
}
