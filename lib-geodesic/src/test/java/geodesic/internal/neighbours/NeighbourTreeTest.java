package geodesic.internal.neighbours;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class NeighbourTreeTest {
  @Property(tries = 40, seed = "1")
  void listsItsMembersAsASortDoes(
      @ForAll @IntRange(min = 0, max = 300) int size,
      @ForAll @IntRange(min = 1, max = 6) int dimension,
      @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] points = new double[size][];
    // Whole coordinates make many ties and copies.
    Arrays.setAll(points, i -> random.ints(dimension, -4, 5).asDoubleStream().toArray());
    double[] query = random.ints(dimension, -6, 7).asDoubleStream().toArray();
    int[] members = IntStream.range(0, size).filter(i -> i % 5 != 0).toArray();

    List<Integer> listed = new ArrayList<>();
    new NeighbourTree(points, members).around(query).forEachRemaining((int i) -> listed.add(i));

    assertThat(listed)
        .isEqualTo(
            Arrays.stream(members)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> Vectors.squaredDistance(query, points[i])))
                .toList());
  }
}
