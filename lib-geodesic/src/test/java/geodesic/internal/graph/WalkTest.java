package geodesic.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WalkTest {
  private static final int COUNT = 400;

  /** A long, thin cloud, over which a walk spreads slowly. */
  private static NeighbourGraph graph() {
    SplittableRandom random = new SplittableRandom(8);
    return TestGraphs.of(
        IntStream.range(0, COUNT)
            .mapToObj(i -> new double[] {20 * random.nextDouble(), random.nextDouble()})
            .toList());
  }

  @ParameterizedTest
  @ValueSource(ints = {Walk.NARROW, Floats.COLUMNS})
  void isThePowerOfTheLazyWalksMatrix(int width) {
    NeighbourGraph graph = graph();
    double[][] weights = new double[COUNT][COUNT];
    for (int n = 0; n < graph.neighbours().length; n++) {
      int i = n / 10;
      int j = graph.neighbours()[n];
      double ratio =
          Floats.distance(graph.points()[i], graph.points()[j]) / graph.adjacency().spacing(i);
      weights[i][j] += Math.exp(-4 * ratio * ratio);
      weights[j][i] += Math.exp(-4 * ratio * ratio);
    }
    Walk.Sketch sketch = new Walk(graph.adjacency().table, Pace.STEPS).new Sketch(32, width);
    double[] column = IntStream.range(0, COUNT).mapToDouble(i -> sketch.row(i)[5]).toArray();
    for (int step = 0; step < 64; step++) {
      double[] last = column.clone();
      for (int i = 0; i < COUNT; i++) {
        double degree = Arrays.stream(weights[i]).sum();
        column[i] = last[i] / 4 + 0.75 * Vectors.dot(weights[i], last) / degree;
      }
    }
    sketch.advanceTo(0);
    assertThat(IntStream.range(0, COUNT).mapToDouble(i -> sketch.row(i)[5]).toArray())
        .containsExactly(column, within(1e-5));
    assertThat(Vectors.norm(column)).isGreaterThan(0.1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void leapsDampEachEigenvalueAsTheStepsDo(int scale) {
    for (double eigenvalue = -0.5; eigenvalue <= 1; eigenvalue += 1e-4) {
      double factor = 1;
      for (int earlier = 0; earlier <= scale; earlier++) {
        for (float[] roots : Pace.LEAPS.leaps(earlier)) {
          for (float root : roots) {
            factor *= (eigenvalue - root) / (1 - root);
          }
        }
      }
      double power = Math.pow(eigenvalue, scale == 0 ? 64 : 256);
      assertThat(factor).isCloseTo(power, within(eigenvalue > 0.8 ? 0.03 : 2e-5));
    }
  }

  @Test
  void sumsOverNarrowColumnsGiveTheCostsOfOneJvmWithShortLinksFavoured() {
    Adjacency links = graph().adjacency();
    Walk walk = new Walk(links.table, Pace.LEAPS);
    float[][] squares = new float[Walk.SCALES][links.graph.linkCount() / 2];
    double[][] norms = new double[Walk.SCALES][COUNT];
    for (int column = 0; column < DiffusionCosts.SKETCH_COLUMNS; column += Walk.NARROW) {
      Walk.Sketch sketch = walk.new Sketch(column, Walk.NARROW);
      for (int scale = 0; scale < Walk.SCALES; scale++) {
        sketch.advanceTo(scale);
        Floats.combine(squares[scale], 1, squares[scale], 1, sketch.squaresAlongLinks(0, COUNT));
        for (int i = 0; i < COUNT; i++) {
          norms[scale][i] += sketch.dot(i, i);
        }
      }
    }
    float[] costs =
        PointGraph.of(new PointLinks(new long[COUNT], links.table, new int[COUNT]), squares, norms)
            .costs();
    float[] expected = DiffusionCosts.of(links, Pace.LEAPS, Floats.COLUMNS).links();
    for (int i = 0; i < COUNT; i++) {
      for (int j : links.linkedTo(i)) {
        int link = links.graph.link(i, j);
        double spacings = links.lengths[link] / Math.sqrt(links.spacing(i) * links.spacing(j));
        assertThat((double) costs[link])
            .isCloseTo(expected[link] * Math.pow(Math.min(2, spacings), 4), withinPercentage(1));
      }
    }
  }
}
