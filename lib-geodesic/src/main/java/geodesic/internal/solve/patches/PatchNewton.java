package geodesic.internal.solve.patches;

import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.InitialPath;
import geodesic.internal.path.Thresholds;
import java.util.Arrays;

/**
 * Newton's method for the paper's discrete path energy (3) on {@link QuadraticPatches}. Each node
 * moves in its patch's own coordinates, so the constraint (8) holds by itself and needs no
 * multiplier, and the patch gives the curvature that Gauss-Newton lacks. One instance serves one
 * thread, for path after path with the same number of segments.
 */
final class PatchNewton {
  /**
   * Newton's method takes two or three steps. A path that takes this many is left to the general
   * solver.
   */
  private static final int MOST_STEPS = 12;

  /**
   * A node keeps its patch up to so many landmark spacings from the centre. That is beyond the
   * radius of the fit, so that it does not switch back and forth between patches.
   */
  private static final double KEPT_RADIUS = 0.85;

  /** No patch is used further from its centre than so many landmark spacings. */
  private static final double TRUSTED_RADIUS = 1.6;

  /**
   * The longest step, in landmark spacings. A longer one would go far beyond the patches that it
   * was computed from.
   */
  private static final double LONGEST_STEP = 2;

  /**
   * The factors on the curvature term that are tried in turn until the Hessian is positive
   * definite. At 0 the step is that of Gauss-Newton.
   */
  private static final double[] CURVATURE_SHARES = {1, 0.7, 0};

  /**
   * A start is given up when even this many times the predicted decrease would not beat the best
   * path.
   */
  private static final double GAIN_MARGIN = 3;

  /** The same margin near a saddle, where the prediction says little about the decrease to come. */
  private static final double SADDLE_GAIN_MARGIN = 30;

  /** How a path ended. */
  enum Ending {
    SETTLED,
    /** It cannot get below the energy to beat. */
    BEATEN,
    /** It left the region that the patches describe, or did not converge. */
    LOST
  }

  final double[][] positions;
  private final double[][][] derivatives;

  /** The images in which lengths are measured. Without a decoder they are the positions. */
  private final double[][] images;

  private final double[][][] imageDerivatives;
  private final QuadraticPatches allPatches;
  private final Thresholds thresholds;
  private final int last;
  private final int[] landmarks;
  private final QuadraticPatch[] patches;
  private final QuadraticPatch[] imagePatches;
  private final double[][] coordinates;
  private final double[][] imageGradient;
  private final double[][] gradient;
  private final double[][] step;
  private final BlockTridiagonal hessian;
  private final BlockTridiagonal.Cholesky cholesky;
  private int steps;

  PatchNewton(QuadraticPatches allPatches, Thresholds thresholds, int segments, int dimension) {
    this.allPatches = allPatches;
    this.thresholds = thresholds;
    last = segments;
    int rank = allPatches.rank;
    positions = Vectors.zeros(segments + 1, dimension);
    derivatives = blocks(segments + 1, rank, dimension);
    images =
        allPatches.imageSize == 0 ? positions : Vectors.zeros(segments + 1, allPatches.imageSize);
    imageDerivatives =
        allPatches.imageSize == 0 ? derivatives : blocks(segments + 1, rank, allPatches.imageSize);
    landmarks = new int[segments + 1];
    patches = new QuadraticPatch[segments + 1];
    imagePatches = new QuadraticPatch[segments + 1];
    coordinates = Vectors.zeros(segments + 1, rank);
    imageGradient = Vectors.zeros(segments - 1, images[0].length);
    gradient = Vectors.zeros(segments - 1, rank);
    step = Vectors.zeros(segments - 1, rank);
    hessian =
        new BlockTridiagonal(blocks(segments - 1, rank, rank), blocks(segments - 2, rank, rank));
    cholesky = new BlockTridiagonal.Cholesky(hessian);
  }

  private static double[][][] blocks(int count, int rows, int columns) {
    double[][][] blocks = new double[count][][];
    Arrays.setAll(blocks, n -> Vectors.zeros(rows, columns));
    return blocks;
  }

  /** The patch of each node. */
  QuadraticPatch[] patches() {
    return patches.clone();
  }

  /** The steps of the last path. */
  int steps() {
    return steps;
  }

  /** Relaxes a start between the projections of its ends. */
  Ending relax(InitialPath start, double energyToBeat) {
    steps = 0;
    for (int k = 0; k <= last; k++) {
      if (!place(k, start.landmarks()[k], start.positions()[k])) {
        return Ending.LOST;
      }
    }
    while (steps < Math.min(MOST_STEPS, thresholds.maxIterations())) {
      steps++;
      double energy = energy();
      boolean isMinimum = findStep();
      double gain = 0;
      double reach = 0;
      for (int k = 0; k < step.length; k++) {
        gain += Vectors.dot(gradient[k], step[k]) / 2;
        reach = Math.max(reach, Vectors.dot(step[k], step[k]));
      }
      reach = Math.sqrt(reach) / allPatches.spacing;
      if (steps > 1
          && energy - (isMinimum ? GAIN_MARGIN : SADDLE_GAIN_MARGIN) * gain > energyToBeat) {
        return Ending.BEATEN;
      }
      if (!move(Math.min(1, LONGEST_STEP / reach))) {
        return Ending.LOST;
      }
      if (isMinimum && gain <= thresholds.tolerance() * energy && reach <= 1) {
        return isClear() ? Ending.SETTLED : Ending.LOST;
      }
    }

    return Ending.LOST;
  }

  /** Half the sum of the squared segments. */
  double energy() {
    double sum = 0;
    for (int k = 0; k < last; k++) {
      sum += Vectors.squaredDistance(images[k], images[k + 1]);
    }
    return sum / 2;
  }

  /**
   * The greatest distance of a chord from the curve. As on a parabola, it is an eighth of the
   * second difference.
   */
  double sag() {
    double most = 0;
    for (int k = 1; k < last; k++) {
      double square = 0;
      for (int f = 0; f < positions[k].length; f++) {
        double bend = 2 * positions[k][f] - positions[k - 1][f] - positions[k + 1][f];
        square += bend * bend;
      }
      most = Math.max(most, square);
    }
    return Math.sqrt(most) / 8;
  }

  /** Projects a point to make a node, in the patch of the nearest landmark. */
  private boolean place(int k, int near, double[] point) {
    landmarks[k] = allPatches.walk(near, point);
    QuadraticPatch patch = allPatches.at(landmarks[k]);
    QuadraticPatch image = allPatches.imageAt(landmarks[k]);
    if (patch == null || image == null) {
      return false;
    }
    imagePatches[k] = image;
    patches[k] = patch;
    patch.locate(point, coordinates[k]);
    patch.evaluate(coordinates[k], positions[k], derivatives[k]);
    decode(k);
    return isWithin(k, TRUSTED_RADIUS);
  }

  private void decode(int k) {
    if (allPatches.imageSize > 0) {
      imagePatches[k].evaluate(coordinates[k], images[k], imageDerivatives[k]);
    }
  }

  private boolean isWithin(int k, double spacings) {
    double radius = spacings * allPatches.spacing;
    return Vectors.dot(coordinates[k], coordinates[k]) <= radius * radius;
  }

  private boolean move(double share) {
    for (int k = 1; k < last; k++) {
      Vectors.add(coordinates[k], -share, step[k - 1]);
      patches[k].evaluate(coordinates[k], positions[k], derivatives[k]);
      if (isWithin(k, KEPT_RADIUS)) {
        decode(k);
      } else if (!place(k, landmarks[k], positions[k])) {
        return false;
      }
    }
    return true;
  }

  /**
   * Finds the step, which is to be subtracted. Returns whether the full Hessian was positive
   * definite.
   */
  private boolean findStep() {
    int rank = allPatches.rank;
    for (int k = 1; k < last; k++) {
      double[] slope = imageGradient[k - 1];
      for (int f = 0; f < slope.length; f++) {
        slope[f] = 2 * images[k][f] - images[k - 1][f] - images[k + 1][f];
      }
      for (int a = 0; a < rank; a++) {
        gradient[k - 1][a] = Vectors.dot(imageDerivatives[k][a], slope);
      }
      if (k + 1 < last) {
        for (int a = 0; a < rank; a++) {
          for (int b = 0; b < rank; b++) {
            hessian.upper()[k - 1][a][b] =
                -Vectors.dot(imageDerivatives[k][a], imageDerivatives[k + 1][b]);
          }
        }
      }
    }
    for (double share : CURVATURE_SHARES) {
      for (int k = 1; k < last; k++) {
        for (int a = 0; a < rank; a++) {
          for (int b = 0; b <= a; b++) {
            hessian.diagonal()[k - 1][a][b] =
                2 * Vectors.dot(imageDerivatives[k][a], imageDerivatives[k][b])
                    + share * imagePatches[k].bendAlong(a * rank + b, imageGradient[k - 1]);
          }
        }
      }
      if (cholesky.solve(gradient, step)) {
        return share == 1;
      }
    }
    return false;
  }

  /** Whether every segment stays clear of the landmarks that have no patch. */
  private boolean isClear() {
    for (int k = 0; k <= last; k++) {
      double half = Vectors.distance(positions[k], positions[k == 0 ? 1 : k - 1]) / 2;
      if (allPatches.clearance(landmarks[k]) < half + Vectors.norm(coordinates[k])) {
        return false;
      }
    }
    return true;
  }
}
