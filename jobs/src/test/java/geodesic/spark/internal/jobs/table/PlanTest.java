package geodesic.spark.internal.jobs.table;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.TestSpark;
import geodesic.spark.Unbroadcast;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.dataframe.FrameRows;
import geodesic.spark.internal.jobs.solve.Pairs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.Dependency;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import scala.jdk.javaapi.CollectionConverters;

/** What Spark is asked to do for tables of any size. */
class PlanTest {
  private final SparkSession spark = TestSpark.session();

  /** The blocks of each shuffle behind an RDD, by its id. */
  private static void shuffles(RDD<?> rdd, Map<Integer, Long> blocks, Set<Integer> seen) {
    if (!seen.add(rdd.id())) {
      return;
    }
    for (Dependency<?> parent : CollectionConverters.asJava(rdd.dependencies())) {
      if (parent instanceof ShuffleDependency<?, ?, ?> shuffle) {
        blocks.put(
            shuffle.shuffleId(),
            (long) shuffle.rdd().getNumPartitions() * shuffle.partitioner().numPartitions());
      }
      shuffles(parent.rdd(), blocks, seen);
    }
  }

  @Test
  void theShufflesOfABillionPairsAreNoLargerThanThoseOfAHundredMillion() {
    // Planning random pairs sorts the ids, so this table only claims to have 100 million rows.
    PointTable points =
        PointTable.of(
            spark.range(0, 5000, 1, 5000).selectExpr("id", "array_repeat(0.5d, 768) as z"),
            768,
            100_000_000);
    for (boolean areListed : new boolean[] {true, false}) {
      List<Long> totals = new ArrayList<>();
      for (long count : new long[] {100_000_000, 1_000_000_000}) {
        Pairs pairs =
            areListed
                ? new Pairs.Listed(
                    PairTable.of(
                        spark
                            .range(0, count, 1, (int) (count / 50_000))
                            .selectExpr("id as source", "id + 1 as target"),
                        count))
                : new Pairs.Random(count, 1);
        int chunks = ChunkSizes.count(count, 17 * 768, 768, 1000, 1000);
        assertThat(count / chunks * 2 * 768 * Double.BYTES)
            .as("the bytes of a task's points")
            .isLessThan(130_000_000);
        Wave wave = new Wave(chunks, IntStream.range(0, Shuffles.MOST_PARTITIONS).toArray());
        Map<Integer, Long> blocks = new HashMap<>();
        shuffles(pairs.requests(points).of(wave).rdd(), blocks, new HashSet<>());
        assertThat(blocks.values()).hasSizeBetween(4, 7).allMatch(size -> size <= 8_388_608);
        totals.add(blocks.values().stream().mapToLong(Long::longValue).sum());
      }
      assertThat(totals.get(1)).isLessThan(20_000_000).isLessThan(totals.get(0) * 6 / 5);
    }
  }

  private List<List<String>> chunks(Pairs pairs, Wave wave) {
    PointTable points =
        PointTable.of(spark.range(0, 12, 1, 3).selectExpr("id", "array(id / 10d) as z"), 1, 12);
    return pairs
        .requests(points)
        .of(wave)
        .map(r -> Arrays.toString(r.cells()) + Arrays.deepToString(r.vectors()))
        .glom()
        .collect()
        .stream()
        .map(chunk -> chunk.stream().sorted().toList())
        .toList();
  }

  @Test
  void listedPairsAreJoinedAndSpreadEvenlyWithOrWithoutABroadcast() {
    Pairs pairs =
        new Pairs.Listed(
            PairTable.of(
                spark
                    .range(400)
                    .selectExpr("'3' as source", "if(id = 0, 'x', '11') as target", "id as note"),
                400));
    List<List<String>> chunks = chunks(pairs, Wave.all(4));
    assertThat(chunks).hasSize(4).allSatisfy(chunk -> assertThat(chunk).hasSizeBetween(75, 125));
    assertThat(chunks.stream().flatMap(List::stream))
        .hasSize(400)
        .doesNotHaveDuplicates()
        .contains("[3, x, 0][[0.3], null]", "[3, 11, 398][[0.3], [1.1]]");
    assertThat(Unbroadcast.get(() -> chunks(pairs, new Wave(4, new int[] {1, 3}))))
        .containsExactly(chunks.get(1), chunks.get(3));
  }

  @Test
  void randomPairsDependOnlyOnTheSeed() {
    List<List<String>> chunks = chunks(new Pairs.Random(2000, 7), Wave.all(3));
    assertThat(Unbroadcast.get(() -> chunks(new Pairs.Random(2000, 7), Wave.all(3))))
        .isEqualTo(chunks);
    // So few pairs filter the points before they are shuffled.
    assertThat(
            Unbroadcast.get(
                () -> chunks(new Pairs.Random(2000, 7), new Wave(1000, new int[] {0, 1}))))
        .allSatisfy(few -> assertThat(few).hasSize(2).isSubsetOf(chunks.get(0)));
    assertThat(chunks).isNotEqualTo(chunks(new Pairs.Random(2000, 8), Wave.all(3)));
    assertThat(chunks.stream().flatMap(List::stream).distinct())
        .hasSize(12 * 11)
        .contains("[11, 2][[1.1], [0.2]]")
        .noneMatch(pair -> pair.startsWith("[4, 4]"));
  }

  @Test
  void finishedChunksAreNotShuffled() {
    Dataset<Row> pairs = spark.range(1000).selectExpr("id as source", "id as target");
    JavaRDD<Request> dealt =
        IdJoin.deal(FrameRows.of(pairs), 1000, 2, 0, new Wave(10, new int[] {2, 5, 7}));
    RDD<?> shuffleInput = dealt.rdd().dependencies().head().rdd().dependencies().head().rdd();
    assertThat(shuffleInput.count()).isEqualTo(dealt.count()).isBetween(250L, 350L);
  }

  @Test
  void chunksAreCountedForTheCoresThatWillCome() {
    SparkConf dynamic =
        new SparkConf(false)
            .set("spark.dynamicAllocation.enabled", "true")
            .set("spark.executor.cores", "4");
    assertThat(Cores.requested(dynamic)).isGreaterThan(1000);
    assertThat(Cores.requested(dynamic.set("spark.dynamicAllocation.maxExecutors", "50")))
        .isEqualTo(200);
    assertThat(Cores.requested(dynamic.set("spark.cores.max", "64"))).isEqualTo(64);
    assertThat(Cores.requested(new SparkConf(false).set("spark.executor.instances", "9")))
        .isEqualTo(9);
    assertThat(ChunkSizes.count(1_000_000, 51, 3, 2, 2)).isEqualTo(64);
    assertThat(ChunkSizes.count(50_000, 51, 3, 2, 2)).isEqualTo(12);
    assertThat(ChunkSizes.count(20_000, 17 * 384, 384, 2, 2)).isEqualTo(40);
    assertThat(ChunkSizes.count(1_000_000, 51, 3, 2, 200)).isEqualTo(500);
  }
}
