package geodesic.spark.internal.jobs.distances;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class AllPairsTest {
  @Property(tries = 30, seed = "1")
  void numbersEachUnorderedPairOnce(@ForAll @IntRange(min = 2, max = 40) int size) {
    long n = 0;
    for (int source = 0; source < size; source++) {
      for (int target = source + 1; target < size; target++) {
        assertThat(AllPairs.pair(n++, size, true)).containsExactly(source, target);
      }
    }
  }

  @Test
  void reachesTheLastPairOfAHugeTable() {
    int size = 50_000_000;
    assertThat(AllPairs.pair(size * (size - 1L) / 2 - 1, size, true))
        .containsExactly(size - 2, size - 1);
    assertThat(AllPairs.pair((long) size * size - 1, size, false))
        .containsExactly(size - 1, size - 1);
  }
}
