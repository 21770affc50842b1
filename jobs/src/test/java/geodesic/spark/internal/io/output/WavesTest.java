package geodesic.spark.internal.io.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.spark.TestSpark;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.shuffle.MetadataFetchFailedException;
import org.junit.jupiter.api.Test;

class WavesTest {
  private static final Set<Integer> HIT = ConcurrentHashMap.newKeySet();

  private final JavaSparkContext context =
      JavaSparkContext.fromSparkContext(TestSpark.session().sparkContext());
  private final List<Integer> waveSizes = new ArrayList<>();

  /**
   * Chunks behind a shuffle, whose files are reported lost when a chunk is first tried, or always.
   */
  private JavaRDD<ChunkContent> losing(int[] numbers, boolean always) {
    waveSizes.add(numbers.length);
    var shuffled =
        context
            .parallelize(List.of(0), 1)
            .keyBy(n -> n)
            .partitionBy(new HashPartitioner(numbers.length));
    int shuffle = ((ShuffleDependency<?, ?, ?>) shuffled.rdd().dependencies().head()).shuffleId();
    return shuffled.mapPartitionsWithIndex(
        (index, unused) -> {
          if (always || (numbers[index] % 2 == 1 && HIT.add(numbers[index]))) {
            throw new MetadataFetchFailedException(shuffle, index, "lost");
          }
          return List.<ChunkContent>of(file -> 0).iterator();
        },
        false);
  }

  @Test
  void aTableOutlivesMoreLossesThanSparkAllowsAStage() {
    int[] missing = IntStream.range(0, 24).toArray();
    long rows =
        Waves.write(
            context.sc(),
            missing,
            100,
            numbers -> losing(numbers, false),
            (chunk, content) -> 1L << chunk);
    assertThat(rows).isEqualTo((1L << 24) - 1);
    assertThat(HIT).hasSize(12);
    assertThat(waveSizes).hasSizeGreaterThan(1).isSortedAccordingTo(Comparator.reverseOrder());
  }

  @Test
  void workThatNeverGetsDoneFailsTheJob() {
    assertThatThrownBy(
            () ->
                Waves.write(
                    context.sc(),
                    new int[] {0},
                    100,
                    numbers -> losing(numbers, true),
                    (chunk, content) -> 1))
        .hasMessageContaining("FetchFailed");
    assertThat(waveSizes).hasSize(3);
  }

  @Test
  void aWaveHasABoundedNumberOfChunks() {
    long rows =
        Waves.write(
            context.sc(),
            new int[] {0, 2, 4, 6, 10},
            2,
            numbers -> losing(numbers, false),
            (chunk, content) -> chunk);
    assertThat(rows).isEqualTo(22);
    assertThat(waveSizes).containsExactly(2, 2, 1);
  }
}
