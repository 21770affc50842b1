package geodesic.internal.solve.lagrangian;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.graph.SupportBoundary.Depth;
import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;
import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

/** The parts of one step, against dense algebra and finite differences. */
class NewtonStepTest {
  private static final Thresholds THRESHOLDS = new Thresholds(1, 4, 0.1, 0.9, 1, 2, 2, 1e-4, 100);

  @Property(tries = 40, seed = "5")
  void theBlockCholeskySolvesWhatADenseSolverSolves(
      @ForAll @IntRange(min = 1, max = 9) int count, @ForAll int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] sizes = random.ints(count, 1, 5).toArray();
    DMatrixRMaj dense = new DMatrixRMaj(Arrays.stream(sizes).sum(), Arrays.stream(sizes).sum());
    double[][][] diagonal = new double[count][][];
    double[][][] upper = new double[count - 1][][];
    double[][] right = new double[count][];
    for (int k = 0, at = 0; k < count; at += sizes[k++]) {
      int next = k + 1 < count ? sizes[k + 1] : 0;
      right[k] = Vectors.gaussian(sizes[k], random);
      diagonal[k] = new double[sizes[k]][sizes[k]];
      double[][] beside = new double[sizes[k]][next];
      for (int i = 0; i < sizes[k]; i++) {
        for (int j = i; j < sizes[k] + next; j++) {
          double value = i == j ? 13 : random.nextDouble(-1, 1);
          dense.set(at + i, at + j, value);
          dense.set(at + j, at + i, value);
          if (j < sizes[k]) {
            diagonal[k][i][j] = value;
            diagonal[k][j][i] = value;
          } else {
            beside[i][j - sizes[k]] = value;
          }
        }
      }
      if (next > 0) {
        upper[k] = beside;
      }
    }
    DMatrixRMaj expected = new DMatrixRMaj(dense.numRows, 1);
    CommonOps_DDRM.solve(dense, new DMatrixRMaj(flat(right)), expected);
    BlockTridiagonal matrix = new BlockTridiagonal(diagonal, upper);
    double[][] x = matrix.solve(right);
    assertThat(flat(x)).containsExactly(expected.data, within(1e-12));
    assertThat(matrix.quadraticForm(x)).isCloseTo(Vectors.dot(flat(x), flat(right)), within(1e-12));
  }

  private static double[] flat(double[][] rows) {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
  }

  /** A constraint along the first axis, with three transversal axes of different lengths. */
  private static LinearisedConstraint constraint() {
    double[] heading = {1, 0, 0, 0, 0};
    double[][] images = {{0, 0.9, 0, 0, 0}, {0, 0, 0.5, 0, 0}, {0, 0, 0, 0.3, 0}};
    return new LinearisedConstraint(heading, heading, images, THRESHOLDS);
  }

  @Property(tries = 40, seed = "6")
  void theExcessIsTheStepToTheNearestPointOfTheEllipsoid(@ForAll int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] axes = {
      0, THRESHOLDS.semiAxis(0.9), THRESHOLDS.semiAxis(0.5), THRESHOLDS.semiAxis(0.3)
    };
    double[] point = Vectors.gaussian(4, random);
    point[1] += Math.copySign(1, point[1]);
    double[] nearest = Vectors.minus(point, constraint().excess(point));
    double level = 0;
    for (int i = 1; i < 4; i++) {
      level += Math.pow(nearest[i] / axes[i], 2);
    }
    assertThat(level).isCloseTo(1, within(1e-8));
    for (int n = 0; n < 50; n++) {
      double[] onSphere = Vectors.unit(Vectors.gaussian(3, random));
      double[] other = {
        point[0], axes[1] * onSphere[0], axes[2] * onSphere[1], axes[3] * onSphere[2]
      };
      assertThat(Vectors.distance(point, other)).isGreaterThan(Vectors.distance(point, nearest));
    }
  }

  @Property(tries = 40, seed = "7")
  void theInequalitiesGradientAndCurvatureAreTheDifferencesOfTheirValue(@ForAll int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] residual = Vectors.gaussian(4, random);
    residual[1] += Math.copySign(2, residual[1]);
    Depth depth = new Depth(0.7, Vectors.unit(new double[] {0.2, 1, -1, 0.5, 0.1}));
    InequalityTerms terms =
        new InequalityTerms(
            constraint(), residual, depth, new InequalityTerms.Shifts(new double[4], 0.1, 10));
    double[][] block = new double[4][4];
    double[] right = new double[4];
    terms.addTo(block, right, new double[4], 1);
    double[] x = Vectors.gaussian(4, random);
    double h = 1e-3;
    double slope = (terms.expected(x, h) - terms.expected(x, -h)) / (2 * h);
    double bend =
        (terms.expected(x, h) - 2 * terms.expected(x, 0) + terms.expected(x, -h)) / (h * h);
    assertThat(-Vectors.dot(right, x)).isCloseTo(slope, within(1e-5));
    assertThat(Vectors.dot(x, Vectors.coordinates(block, x))).isCloseTo(bend, within(2e-3));
  }

  @Test
  void theEnergysGradientAndHessianAreItsDifferences() {
    SplittableRandom random = new SplittableRandom(8);
    PathNode[] nodes = new PathNode[6];
    for (int k = 0; k < nodes.length; k++) {
      double[] heading = Vectors.unit(Vectors.gaussian(5, random));
      double[][] images = {Vectors.unit(Vectors.gaussian(5, random))};
      nodes[k] =
          new PathNode(
              Vectors.gaussian(5, random),
              new LinearisedConstraint(heading, heading, images, THRESHOLDS));
    }
    DiscreteEnergy pathEnergy = new EuclideanEnergy();
    double[][] x = new double[4][];
    PathNode[] ahead = nodes.clone();
    PathNode[] behind = nodes.clone();
    double slope = 0;
    for (int k = 0; k < 4; k++) {
      PathNode node = nodes[k + 1];
      x[k] = Vectors.gaussian(node.constraint.basis.length, random);
      double[] move = new double[5];
      Vectors.addRows(move, 1, x[k], node.constraint.basis);
      ahead[k + 1] = node.movedTo(Vectors.plus(node.position, 1, move));
      behind[k + 1] = node.movedTo(Vectors.minus(node.position, move));
      slope += Vectors.dot(pathEnergy.expansion(nodes).gradient()[k], move);
    }
    double up = pathEnergy.expansion(ahead).energy();
    double down = pathEnergy.expansion(behind).energy();
    assertThat(slope).isCloseTo((up - down) / 2, within(1e-10));
    assertThat(pathEnergy.expansion(nodes).hessian().get().quadraticForm(x))
        .isCloseTo(up + down - 2 * pathEnergy.expansion(nodes).energy(), within(1e-10));
  }
}
