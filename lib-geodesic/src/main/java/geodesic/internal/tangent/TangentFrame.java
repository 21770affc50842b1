package geodesic.internal.tangent;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The leading singular vectors and values of the projection's derivative at one point. A value is
 * near 1 along the manifold and near 0 across it. The paper takes the tangent space to be the
 * kernel of D zeta, but a learned D zeta has no exact kernel.
 *
 * <p>Only a few directions are ever probed, so the cost follows the manifold's dimension and not
 * that of the space around it. The <i>image</i> of a probe is the derivative applied to it.
 *
 * @param directions orthonormal, but zero where the singular value is zero
 * @param singularValues in falling order
 */
public record TangentFrame(double[][] directions, double[] singularValues) {
  /** A safeguard. Jacobi's method converges quadratically, in a few sweeps. */
  private static final int MOST_SWEEPS = 12;

  /** Vectors with a smaller cosine are orthogonal, as far as a float32 network can tell. */
  private static final double ORTHOGONAL = 1e-7;

  /**
   * The steps of subspace iteration. Each shrinks a probe's normal part by the ratio of the
   * singular values, which is small.
   */
  private static final int POWER_STEPS = 3;

  /**
   * The oversampling. Without it, the probes nearly miss a direction at about one point in a
   * hundred.
   */
  private static final int SPARE_PROBES = 2;

  /** An image shorter than this is rounding noise, and has no direction. */
  private static final double NEGLIGIBLE = 1e-6;

  /** The square of that length. */
  private static final double NEGLIGIBLE_SQUARE = 1e-12;

  /**
   * A candidate is skipped if its part outside the basis so far is shorter than this, since
   * cancellation would leave that part inaccurate.
   */
  private static final double DEPENDENT = 1e-3;

  /**
   * The frame of the images of orthonormal probes, by a one-sided Jacobi SVD. Unlike a library's
   * SVD, that allocates little, and has little to do if the probes come from a nearby frame. The
   * images are overwritten.
   */
  public static TangentFrame ofImages(double[][] images) {
    boolean rotated = images.length > 1;
    for (int sweep = 0; rotated && sweep < MOST_SWEEPS; sweep++) {
      rotated = false;
      for (int i = 0; i < images.length; i++) {
        for (int j = i + 1; j < images.length; j++) {
          rotated |= makeOrthogonal(images[i], images[j]);
        }
      }
    }
    double[][] directions = new double[images.length][];
    double[] singularValues = new double[images.length];
    for (int i = 0; i < images.length; i++) {
      double singularValue = Vectors.norm(images[i]);
      Vectors.scale(images[i], singularValue > NEGLIGIBLE ? 1 / singularValue : 0);
      int at = i;
      for (; at > 0 && singularValues[at - 1] < singularValue; at--) {
        directions[at] = directions[at - 1];
        singularValues[at] = singularValues[at - 1];
      }
      directions[at] = images[i];
      singularValues[at] = singularValue;
    }
    return new TangentFrame(directions, singularValues);
  }

  /**
   * Rotates two vectors in their plane until they are orthogonal. Returns whether the angle was
   * large enough to need another sweep.
   */
  private static boolean makeOrthogonal(double[] a, double[] b) {
    double aa = 0;
    double bb = 0;
    double ab = 0;
    for (int f = 0; f < a.length; f++) {
      aa += a[f] * a[f];
      bb += b[f] * b[f];
      ab += a[f] * b[f];
    }
    if (ab * ab <= ORTHOGONAL * ORTHOGONAL * aa * bb
        || aa < NEGLIGIBLE_SQUARE
        || bb < NEGLIGIBLE_SQUARE) {
      return false;
    }
    double ratio = (bb - aa) / (2 * ab);
    double tan = Math.copySign(1, ratio) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
    double cos = 1 / Math.sqrt(1 + tan * tan);
    double sin = cos * tan;
    for (int f = 0; f < a.length; f++) {
      double old = a[f];
      a[f] = cos * old - sin * b[f];
      b[f] = sin * old + cos * b[f];
    }
    // Convergence is quadratic, so what is left after smaller rotations than this is under the
    // threshold.
    return ab * ab > ORTHOGONAL * aa * bb;
  }

  /** The frames of a given rank at some points, by subspace iteration from fixed random probes. */
  public static TangentFrame[] at(Manifold manifold, double[][] points, int rank) {
    int dimension = manifold.dimension();
    int count = Math.min(dimension, rank + SPARE_PROBES);

    double[][][] probes = new double[points.length][][];
    Arrays.fill(probes, randomProbes(count, dimension));
    TangentFrame[] frames = new TangentFrame[points.length];
    for (int step = count < dimension ? POWER_STEPS : 1; step > 0; step--) {
      double[][][] images =
          images(manifold, points, probes, Vectors.zeros(points.length, dimension));
      for (int i = 0; i < points.length; i++) {
        frames[i] = ofImages(images[i]);
        probes[i] = orthonormal(frames[i].directions, count, dimension);
      }
    }
    Arrays.setAll(frames, i -> frames[i].leading(rank));
    return frames;
  }

  /** Orthonormal directions that are random, but the same in every call. */
  public static double[][] randomProbes(int count, int dimension) {
    SplittableRandom random = new SplittableRandom(0);
    double[][] probes = new double[count][];
    Arrays.setAll(probes, i -> Vectors.gaussian(dimension, random));
    return orthonormal(probes, count, dimension);
  }

  private TangentFrame leading(int rank) {
    return new TangentFrame(Arrays.copyOf(directions, rank), Arrays.copyOf(singularValues, rank));
  }

  /** Applies the projection's derivative to each point's probes, and writes the residuals. */
  public static double[][][] images(
      Manifold manifold, double[][] points, double[][][] probes, double[][] residuals) {
    double[][][] images = new double[points.length][][];
    for (int i = 0; i < points.length; i++) {
      images[i] = Vectors.zeros(probes[i].length, manifold.dimension());
    }
    manifold.linearize(points, probes, residuals, images);
    for (int i = 0; i < points.length; i++) {
      for (int j = 0; j < probes[i].length; j++) {
        double[] image = images[i][j];
        for (int f = 0; f < image.length; f++) {
          image[f] = probes[i][j][f] - image[f];
        }
      }
    }
    return images;
  }

  /**
   * Orthonormal vectors by Gram-Schmidt, from the candidates in their order, and then from the axes
   * if need be.
   */
  public static double[][] orthonormal(double[][] candidates, int count, int dimension) {
    double[][] basis = new double[count][];
    int found = 0;
    for (int i = 0; found < count; i++) {
      double[] vector;
      if (i < candidates.length) {
        vector = candidates[i].clone();
      } else {
        vector = new double[dimension];
        vector[i - candidates.length] = 1;
      }
      for (int j = 0; j < found; j++) {
        Vectors.add(vector, -Vectors.dot(vector, basis[j]), basis[j]);
      }
      double norm = Vectors.norm(vector);
      // The test is negated so that a vector of NaN passes it, and the loop ends.
      if (!(norm <= DEPENDENT)) {
        Vectors.scale(vector, 1 / norm);
        basis[found++] = vector;
      }
    }
    return basis;
  }

  /** The number of directions whose singular value is above a bound. */
  public int countAbove(double bound) {
    int count = 0;
    while (count < singularValues.length && singularValues[count] > bound) {
      count++;
    }
    return count;
  }

  /**
   * The part of a vector that lies outside the directions whose singular value is above a bound.
   */
  public double[] across(double[] vector, double bound) {
    double[] rest = vector.clone();
    for (int i = countAbove(bound) - 1; i >= 0; i--) {
      Vectors.add(rest, -Vectors.dot(vector, directions[i]), directions[i]);
    }
    return rest;
  }
}
