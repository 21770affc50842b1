package geodesic.embedding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.BadInputException;
import geodesic.Moons;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.model.ManifoldModel;
import geodesic.solver.Status;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Vectors of two interleaved half circles, whose classes straight lines mix up. */
class DiffusionEmbeddingTest {
  private static final ManifoldModel MODEL = Moons.model();
  private static final DiffusionEmbedding EMBEDDING = new DiffusionEmbedding(MODEL);

  private static double[][] vectors(DiffusionEmbedding embedding, double[]... points) {
    return embedding.embed(points).stream()
        .map(found -> Floats.widened(found.vector()))
        .toArray(double[][]::new);
  }

  /** The share of the 200 nearest of some points that lie on the first half circle. */
  private static double onFirstArc(double[][] queries, double[][] points) {
    return Arrays.stream(queries)
        .flatMap(
            query ->
                IntStream.range(0, points.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> Vectors.distance(query, points[i])))
                    .limit(200))
        .mapToInt(i -> i < 400 ? 1 : 0)
        .average()
        .orElseThrow();
  }

  @Test
  void newPointsFindTheirOwnHalfCircleAtAnySize() {
    double[][] unseen =
        IntStream.range(1, 30)
            .mapToObj(n -> Moons.onArc(n * Math.PI / 30))
            .toArray(double[][]::new);
    assertThat(onFirstArc(unseen, Moons.POINTS)).isLessThan(0.86);
    for (DiffusionEmbedding embedding : List.of(EMBEDDING, new DiffusionEmbedding(MODEL, 3))) {
      assertThat(onFirstArc(vectors(embedding, unseen), vectors(embedding, Moons.POINTS)))
          .isGreaterThan(0.92);
    }
  }

  @Test
  void aVectorDependsOnlyOnItsOwnPointAndChangesLittleWithIt() {
    double[][] all = vectors(EMBEDDING, Moons.POINTS);
    assertThat(vectors(new DiffusionEmbedding(Moons.model()), Moons.POINTS[7])[0])
        .hasSize(64)
        .isEqualTo(all[7]);
    double[] nudged = Vectors.plus(Moons.POINTS[7], 1e-4, new double[] {1, 1, 1, 1, 1, 1});
    assertThat(Vectors.distance(vectors(EMBEDDING, nudged)[0], all[7])).isLessThan(1e-3);
  }

  @Test
  void aFarPointKeepsAVectorAndOneThatIsNotFiniteHasNone() {
    List<Embedded> found =
        EMBEDDING.embed(
            new double[][] {
              {9, 9, 9, 9, 9, 9}, {Double.NaN, 0, 0, 0, 0, 0}, {1e300, 0, 0, 0, 0, 0}
            });
    assertThat(found)
        .extracting(Embedded::status)
        .containsExactly(Status.OFF_MANIFOLD, Status.INVALID, Status.INVALID);
    assertThat(Floats.widened(found.get(0).vector())).hasSize(64).matches(Vectors::isFinite);
    assertThat(found.get(1).vector()).isEmpty();
    assertThat(found.get(2).message()).contains("from the data");
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> EMBEDDING.embed(new double[1][5]))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("5 coordinates");
    assertThatThrownBy(() -> new DiffusionEmbedding(MODEL, 257)).hasMessageContaining("1 to 256");
    ManifoldModel withoutGraph = Moons.model(Path.of("src/test/resources/geodesic/model/v1"));
    assertThatThrownBy(() -> new DiffusionEmbedding(withoutGraph))
        .hasMessageContaining("neighbour graph");
  }
}
