package geodesic.spark.internal.jobs.distances;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PairNumbersTest {
  @Property(tries = 200, seed = "1")
  void anyRunOfNumbersGivesThePairsOfTwoNestedLoops(
      @ForAll long seed, @ForAll boolean isOneSet, @ForAll boolean flip) {
    SplittableRandom random = new SplittableRandom(seed);
    Object[] sources =
        random.longs(random.nextInt(12), 0, 20).distinct().sorted().boxed().toArray();
    Object[] targets =
        random.longs(random.nextInt(12), 0, 20).distinct().sorted().boxed().toArray();
    List<List<Integer>> expected = new ArrayList<>();
    for (int s = 0; s < sources.length; s++) {
      for (int t = 0; t < targets.length; t++) {
        if (!isOneSet || (Long) sources[s] < (Long) targets[t]) {
          expected.add(List.of(s, t));
        }
      }
    }
    boolean byTarget = flip && !isOneSet;
    expected.sort(Comparator.comparing(pair -> pair.get(byTarget ? 1 : 0)));

    PairNumbers numbers = new PairNumbers(sources, targets, isOneSet, byTarget);
    assertThat(numbers.count()).isEqualTo(expected.size());
    int first = random.nextInt(expected.size() + 1);
    int[] from = new int[expected.size() - first];
    int[] to = new int[from.length];
    numbers.fill(first, from, to);
    assertThat(IntStream.range(0, from.length).mapToObj(i -> List.of(from[i], to[i])).toList())
        .isEqualTo(expected.subList(first, expected.size()));
  }

  @Test
  void reachesTheLastOfMorePairsThanAnIntHolds() {
    Object[] ids = LongStream.range(0, 100_000).boxed().toArray();
    PairNumbers numbers = new PairNumbers(ids, ids, true, false);
    int[] source = new int[1];
    int[] target = new int[1];
    numbers.fill(4_999_950_000L - 1, source, target);
    assertThat(List.of(source[0], target[0])).containsExactly(99_998, 99_999);
  }
}
