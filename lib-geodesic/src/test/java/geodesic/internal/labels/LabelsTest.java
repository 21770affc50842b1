package geodesic.internal.labels;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.Moons;
import geodesic.internal.embedding.SampleVectors;
import geodesic.internal.embedding.Surroundings;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Classes that are inferred from a few labels, against the classes that made the points. */
class LabelsTest {
  private static final ManifoldModel MODEL = Moons.model();
  private static final NeighbourGraph GRAPH = MODEL.contents().samples().graph();
  private static final SampleVectors VECTORS = new SampleVectors(MODEL, 64);
  private static final Surroundings[] POINTS =
      Arrays.stream(MODEL.routers().under(Metric.euclidean()).locate(Moons.POINTS))
          .map(end -> Surroundings.of(end, GRAPH))
          .toArray(Surroundings[]::new);

  private static Surroundings[] at(int[] places) {
    return Arrays.stream(places).mapToObj(i -> POINTS[i]).toArray(Surroundings[]::new);
  }

  private static long onBothArcs(IntPredicate isRight) {
    return IntStream.range(0, 800).filter(isRight).count();
  }

  @Test
  void aWrongLabelIsOutvotedAndAPieceWithoutLabelsGetsNoClass() {
    int[] labelled = IntStream.range(0, 800).filter(i -> i % 400 < 20).toArray();
    int[] classes = Arrays.stream(labelled).map(i -> i == 0 ? 1 : i / 400).toArray();
    ClassEvidence evidence = new ClassEvidence(GRAPH, VECTORS, at(labelled), classes);
    assertThat(onBothArcs(i -> classes[evidence.of(POINTS[i]).site()] == i / 400))
        .isGreaterThan(785);
    assertThat(evidence.of(POINTS[830])).isNull();
  }

  @Test
  void bothGraphMethodsServeMoreClassesThanASampleKeeps() {
    int[] labelled = IntStream.range(0, 800).filter(i -> i % 400 < 20).toArray();
    // Each point is a class of its own, and the last of them are in a second block of columns.
    int[] classes = IntStream.range(0, 40).toArray();
    for (GraphScores scores :
        new GraphScores[] {
          GraphScores.byPoisson(GRAPH, at(labelled), classes),
          GraphScores.bySpreading(GRAPH, at(labelled), classes)
        }) {
      IntUnaryOperator best = i -> scores.bestClass(POINTS[i]);
      assertThat(Arrays.stream(labelled).map(best))
          .containsExactly(Arrays.stream(classes).boxed().toArray(Integer[]::new));
      assertThat(onBothArcs(i -> best.applyAsInt(i) / 20 == i / 400)).isGreaterThan(785);
      assertThat(best.applyAsInt(830)).isEqualTo(-1);
    }
  }

  @Test
  void logisticRegressionFindsTheBayesBordersOfThreeGaussians() {
    SplittableRandom random = new SplittableRandom(0);
    int[] classes = IntStream.range(0, 3000).map(i -> i % 3).toArray();
    float[][] points = new float[classes.length][];
    Arrays.setAll(
        points,
        i ->
            new float[] {
              (float) (100 + 2 * classes[i] + random.nextGaussian()), (float) random.nextGaussian()
            });
    LogisticRegression fitted = new LogisticRegression(points, classes);
    assertThat(
            Arrays.stream(new double[] {100.8, 101.2, 102.8, 103.2})
                .mapToInt(x -> fitted.predict(new float[] {(float) x, 0})))
        .containsExactly(0, 1, 1, 2);
  }
}
