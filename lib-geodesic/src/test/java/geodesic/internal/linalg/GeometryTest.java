package geodesic.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.neighbours.PointIndex;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;
import geodesic.manifold.Sphere;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.SingularOps_DDRM;
import org.junit.jupiter.api.Test;

class GeometryTest {
  private static double[][] cloud(int count, int dimension, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return IntStream.range(0, count)
        .mapToObj(i -> Vectors.gaussian(dimension, random))
        .toArray(double[][]::new);
  }

  @Property(tries = 40, seed = "2")
  void aFrameHasTheSingularValuesOfItsImages(
      @ForAll @IntRange(min = 1, max = 8) int rank, @ForAll @IntRange(min = 0, max = 9) int more) {
    double[][] images = cloud(rank, rank + more, rank + 10L * more);
    double[] expected = SingularOps_DDRM.singularValues(new DMatrixRMaj(images));
    TangentFrame frame = TangentFrame.ofImages(images);
    assertThat(frame.singularValues()).containsExactly(expected, within(1e-5));
    for (int i = 0; i < rank; i++) {
      for (int j = 0; j <= i; j++) {
        assertThat(Vectors.dot(frame.directions()[i], frame.directions()[j]))
            .isCloseTo(i == j ? 1 : 0, within(1e-4));
      }
    }
  }

  @Test
  void aSphereIsFreeInAllDirectionsButTheRadius() {
    Sphere sphere = new Sphere(6, 2);
    double[][] points = sphere.sample(5, 3);
    TangentFrame[] frames = TangentFrame.at(sphere, points, 5);
    for (int i = 0; i < points.length; i++) {
      assertThat(frames[i].singularValues())
          .containsExactly(new double[] {1, 1, 1, 1, 1}, within(1e-6));
      assertThat(frames[i].across(points[i], 0.5)).containsExactly(points[i], within(1e-6));
    }
  }

  @Test
  void noFrameMissesADirectionWhereTheProjectionLeaks() {
    // As in a learned projection, a tenth of a move across is left. Each point has its own axes.
    Manifold leaky =
        new Manifold() {
          @Override
          public int dimension() {
            return 9;
          }

          @Override
          public double resolution() {
            return 1;
          }

          @Override
          public void residuals(double[][] points, double[][] residuals) {}

          @Override
          public void linearize(
              double[][] points, double[][][] probes, double[][] residuals, double[][][] slopes) {
            for (int i = 0; i < points.length; i++) {
              double[][] tangents = TangentFrame.orthonormal(cloud(3, 9, i), 3, 9);
              for (int j = 0; j < probes[i].length; j++) {
                Vectors.add(slopes[i][j], 0.9, probes[i][j]);
                Vectors.addRows(
                    slopes[i][j], -0.9, Vectors.coordinates(tangents, probes[i][j]), tangents);
              }
            }
          }
        };
    for (TangentFrame frame : TangentFrame.at(leaky, new double[3000][9], 3)) {
      assertThat(frame.singularValues()).containsExactly(new double[] {1, 1, 1}, within(0.1));
    }
  }

  @Property(tries = 30, seed = "3")
  void theIndexFindsWhatSortingFinds(
      @ForAll @IntRange(min = 1, max = 200) int count,
      @ForAll @IntRange(min = 1, max = 12) int wanted) {
    double[][] points = cloud(count, 4, count);
    double[] query = cloud(1, 4, -wanted)[0];
    int[] expected =
        IntStream.range(0, count)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> Vectors.distance(points[i], query)))
            .limit(wanted)
            .mapToInt(i -> i)
            .toArray();
    assertThat(new PointIndex(points).nearest(query, wanted)).containsExactly(expected);
    assertThat(new PointIndex(points).nearest(query)).isEqualTo(expected[0]);
  }

  @Test
  void aNormalisationDropsConstantAndDependentColumnsAndKeepsDistancesAtAnyOffset() {
    double[][] points =
        Arrays.stream(cloud(300, 2, 4))
            .map(p -> new double[] {1e9 + p[0], 7, p[1] - 1e8, p[0] - p[1]})
            .toArray(double[][]::new);
    Normalisation normalisation =
        NormalisedSample.of(points, new double[points[0].length]).normalisation();
    assertThat(normalisation.axes()).hasNumberOfRows(2);
    double meanSquare = 0;
    for (double[] point : points) {
      assertThat(normalisation.toUser(normalisation.normalise(point)))
          .containsExactly(point, within(1e-5));
      assertThat(
              normalisation.scale()
                  * Vectors.distance(
                      normalisation.normalise(point), normalisation.normalise(points[0])))
          .isCloseTo(Vectors.distance(point, points[0]), within(1e-5));
      meanSquare += Math.pow(Vectors.norm(normalisation.normalise(point)), 2) / points.length;
    }
    assertThat(meanSquare).isCloseTo(1, within(1e-6));
  }
}
