package geodesic.internal.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class RowKernelsTest {
  @Test
  void bothKernelsFindTheValueThatIsFurthestOutsideItsBounds() {
    for (Kernel kernel : List.of(new PlainKernel(), Kernels.chosen())) {
      short[] lows = new short[3 * Shorts.STEP];
      short[] highs = new short[lows.length];
      short[] values = new short[5 + lows.length];
      Arrays.fill(lows, (short) 100);
      Arrays.fill(highs, (short) 200);
      for (int place = 0; place < lows.length; place++) {
        Arrays.fill(values, 5, values.length, (short) 150);
        assertThat(kernel.largestExcess(values, 5, lows, highs)).isZero();
        values[5 + place] = 0;
        assertThat(kernel.largestExcess(values, 5, lows, highs)).isEqualTo(100);
        values[5 + place] = Short.MAX_VALUE;
        assertThat(kernel.largestExcess(values, 5, lows, highs)).isEqualTo(Short.MAX_VALUE - 200);
      }
    }
  }

  @Test
  void bothKernelsGiveTheSquaredDistancesOfGroupsOfPoints() {
    SplittableRandom random = new SplittableRandom(1);
    for (Kernel kernel : List.of(new PlainKernel(), Kernels.chosen())) {
      for (int coordinates : new int[] {1, 5, 32}) {
        float[] groups = Floats.of(Vectors.gaussian(3 * Floats.GROUP * coordinates, random));
        float[] point = Floats.of(Vectors.gaussian(coordinates + 2, random));
        float[] squares = new float[3 * Floats.GROUP];
        Arrays.fill(squares, 7);
        kernel.squaredDistances(groups, coordinates, point, squares);
        for (int p = 0; p < squares.length; p++) {
          double expected = 0;
          for (int f = 0; f < coordinates; f++) {
            expected +=
                Math.pow(
                    (double)
                            groups[
                                (p / Floats.GROUP * coordinates + f) * Floats.GROUP
                                    + p % Floats.GROUP]
                        - point[f],
                    2);
          }
          assertThat((double) squares[p]).isCloseTo(expected, within(1e-4));
        }
      }
    }
  }
}
