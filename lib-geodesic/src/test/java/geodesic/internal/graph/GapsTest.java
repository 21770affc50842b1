package geodesic.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GapsTest {
  /** A unit circle at some height, whose steps are uneven by some share. */
  private static List<double[]> circle(double height, double uneven) {
    List<double[]> points = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      double time = 2 * Math.PI * i / 3000;
      double angle = time + uneven * Math.tanh(40 * Math.sin(time)) + 1e-5 * Math.sin(i);
      points.add(new double[] {Math.cos(angle), Math.sin(angle), height});
    }
    return points;
  }

  private static long pieces(List<double[]> one, List<double[]> other) {
    List<double[]> both = new ArrayList<>(one);
    both.addAll(other);
    Collections.shuffle(both, new Random(0));
    return Arrays.stream(TestGraphs.of(both).adjacency().pieces()).distinct().count();
  }

  @Test
  void aGapThatIsSlightBesideDenseStrandsIsClosed() {
    // Ten neighbours reach 0.01.
    assertThat(pieces(circle(0, 0), circle(0.04, 0))).isEqualTo(1);
  }

  @Test
  void aWiderGapIsClosedOnlyWhereTheStrandsHaveLinksAsLong() {
    assertThat(pieces(circle(0, 0), circle(0.12, 0))).isEqualTo(2);
    assertThat(pieces(circle(0, 0.5), circle(0.12, 0))).isEqualTo(1);
    assertThat(pieces(circle(0, 0.5), circle(0.6, 0))).isEqualTo(2);
  }
}
