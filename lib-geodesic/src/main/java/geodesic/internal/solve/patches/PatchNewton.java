package geodesic.internal.solve.patches;

import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.InitialPath;
import geodesic.internal.path.Thresholds;
import java.util.Arrays;

/**
 * Newton's method for a discrete geodesic on a {@link QuadraticPatches}. Each node moves in its
 * patch's own coordinates, so there is no constraint, and the patch gives the curvature that
 * Gauss-Newton lacks. One instance serves one thread, for path after path with the same number of
 * segments.
 */
final class PatchNewton {
  private static final int MOST_STEPS = 12;

  /** A node keeps its patch within this many spacings, and may lie within the second number. */
  private static final double KEPT = 0.85;

  private static final double FURTHEST = 1.6;
  private static final double LONGEST_STEP = 2;

  /** Near a saddle of the energy, less and less of the curvature is taken into account. */
  private static final double[] CURVATURE_SHARES = {1, 0.7, 0};

  /** How a path ended. */
  enum Outcome {
    SETTLED,
    /** It cannot get below the energy to beat. */
    BEATEN,
    /** It met what patches do not describe, or did not settle. */
    LOST
  }

  final double[][] positions;
  private final double[][][] derivatives;

  /**
   * The nodes where their lengths are measured, which without a decoder is in normalised
   * coordinates.
   */
  private final double[][] images;

  private final double[][][] imageDerivatives;
  private final QuadraticPatches quilt;
  private final Thresholds limits;
  private final int last;
  private final int[] landmarks;
  private final QuadraticPatch[] patches;
  private final QuadraticPatch[] imagePatches;
  private final double[][] coordinates;
  private final double[][] forces;
  private final double[][] gradient;
  private final double[][] step;
  private final BlockTridiagonal hessian;
  private final BlockTridiagonal.Sweep sweep;
  private int steps;

  PatchNewton(QuadraticPatches quilt, Thresholds limits, int segments, int dimension) {
    this.quilt = quilt;
    this.limits = limits;
    last = segments;
    int rank = quilt.rank;
    positions = Vectors.zeros(segments + 1, dimension);
    derivatives = blocks(segments + 1, rank, dimension);
    images = quilt.imageSize == 0 ? positions : Vectors.zeros(segments + 1, quilt.imageSize);
    imageDerivatives =
        quilt.imageSize == 0 ? derivatives : blocks(segments + 1, rank, quilt.imageSize);
    landmarks = new int[segments + 1];
    patches = new QuadraticPatch[segments + 1];
    imagePatches = new QuadraticPatch[segments + 1];
    coordinates = Vectors.zeros(segments + 1, rank);
    forces = Vectors.zeros(segments - 1, images[0].length);
    gradient = Vectors.zeros(segments - 1, rank);
    step = Vectors.zeros(segments - 1, rank);
    hessian =
        new BlockTridiagonal(blocks(segments - 1, rank, rank), blocks(segments - 2, rank, rank));
    sweep = new BlockTridiagonal.Sweep(hessian);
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

  /** Relaxes a start between the feet of its ends. */
  Outcome relax(InitialPath start, double energyToBeat) {
    steps = 0;
    for (int k = 0; k <= last; k++) {
      if (!seat(k, start.landmarks()[k], start.positions()[k])) {
        return Outcome.LOST;
      }
    }
    while (steps++ < Math.min(MOST_STEPS, limits.maxIterations())) {
      double energy = energy();
      boolean isMinimum = findStep();
      double gain = 0;
      double reach = 0;
      for (int k = 0; k < step.length; k++) {
        gain += Vectors.dot(gradient[k], step[k]) / 2;
        reach = Math.max(reach, Vectors.dot(step[k], step[k]));
      }
      reach = Math.sqrt(reach) / quilt.spacing;
      if (steps > 1 && energy - (isMinimum ? 3 : 30) * gain > energyToBeat) {
        return Outcome.BEATEN;
      }
      if (!move(Math.min(1, LONGEST_STEP / reach))) {
        return Outcome.LOST;
      }
      if (isMinimum && gain <= limits.tolerance() * energy && reach <= 1) {
        return isClear() ? Outcome.SETTLED : Outcome.LOST;
      }
    }
    return Outcome.LOST;
  }

  /** Half the sum of the squared segments. */
  double energy() {
    double sum = 0;
    for (int k = 0; k < last; k++) {
      sum += Vectors.squaredDistance(images[k], images[k + 1]);
    }
    return sum / 2;
  }

  /** The most that a chord lies off the curve, from the bends at the nodes. */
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

  /** Puts a node at the foot of a point, in the patch of the nearest landmark. */
  private boolean seat(int k, int near, double[] point) {
    landmarks[k] = quilt.walk(near, point);
    QuadraticPatch patch = quilt.at(landmarks[k]);
    QuadraticPatch image = quilt.imageAt(landmarks[k]);
    if (patch == null || image == null) {
      return false;
    }
    imagePatches[k] = image;
    patches[k] = patch;
    patch.locate(point, coordinates[k]);
    patch.evaluate(coordinates[k], positions[k], derivatives[k]);
    decode(k);
    return isWithin(k, FURTHEST);
  }

  private void decode(int k) {
    if (quilt.imageSize > 0) {
      imagePatches[k].evaluate(coordinates[k], images[k], imageDerivatives[k]);
    }
  }

  private boolean isWithin(int k, double spacings) {
    double radius = spacings * quilt.spacing;
    return Vectors.dot(coordinates[k], coordinates[k]) <= radius * radius;
  }

  private boolean move(double share) {
    for (int k = 1; k < last; k++) {
      Vectors.add(coordinates[k], -share, step[k - 1]);
      patches[k].evaluate(coordinates[k], positions[k], derivatives[k]);
      if (isWithin(k, KEPT)) {
        decode(k);
      } else if (!seat(k, landmarks[k], positions[k])) {
        return false;
      }
    }
    return true;
  }

  /** Finds the step, which is to be subtracted. Returns whether the full Hessian was positive. */
  private boolean findStep() {
    int rank = quilt.rank;
    for (int k = 1; k < last; k++) {
      double[] force = forces[k - 1];
      for (int f = 0; f < force.length; f++) {
        force[f] = 2 * images[k][f] - images[k - 1][f] - images[k + 1][f];
      }
      for (int a = 0; a < rank; a++) {
        gradient[k - 1][a] = Vectors.dot(imageDerivatives[k][a], force);
        for (int b = 0; k + 1 < last && b < rank; b++) {
          hessian.upper()[k - 1][a][b] =
              -Vectors.dot(imageDerivatives[k][a], imageDerivatives[k + 1][b]);
        }
      }
    }
    for (double share : CURVATURE_SHARES) {
      for (int k = 1; k < last; k++) {
        for (int a = 0; a < rank; a++) {
          for (int b = 0; b <= a; b++) {
            hessian.diagonal()[k - 1][a][b] =
                2 * Vectors.dot(imageDerivatives[k][a], imageDerivatives[k][b])
                    + share * imagePatches[k].bendAlong(a * rank + b, forces[k - 1]);
          }
        }
      }
      if (sweep.solve(gradient, step)) {
        return share == 1;
      }
    }
    return false;
  }

  /** Whether no segment can reach over a place that has no patch. */
  private boolean isClear() {
    for (int k = 0; k <= last; k++) {
      double half = Vectors.distance(positions[k], positions[k == 0 ? 1 : k - 1]) / 2;
      if (quilt.clearance(landmarks[k]) < half + Vectors.norm(coordinates[k])) {
        return false;
      }
    }
    return true;
  }
}
