package geodesic.spark.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.BadInputException;
import geodesic.spark.TestSpark;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.serializer.SerializerInstance;
import org.junit.jupiter.api.Test;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

class TransfersTest {
  private static final AtomicInteger COMPUTED = new AtomicInteger();

  private final SparkContext context = TestSpark.session().sparkContext();

  /** Kryo can make neither a record nor an immutable list. */
  private record Item(int number, List<String> words) implements Serializable {
    static Item of(int number) {
      return new Item(number, List.of("word" + number));
    }
  }

  private static List<Item> items(int count) {
    return IntStream.range(0, count).mapToObj(Item::of).toList();
  }

  @Test
  void kryoCarriesARecordOnlyInAParcel() {
    SerializerInstance kryo = new KryoSerializer(new SparkConf(false)).newInstance();
    ClassTag<Object> any = ClassTag$.MODULE$.apply(Object.class);
    assertThatThrownBy(() -> kryo.serialize(Item.of(1), any))
        .hasStackTraceContaining("record class");

    Object[] parcels = {new Parcel<>(Item.of(1)), "between", new Parcel<>(items(3))};
    ByteBuffer bytes = kryo.serialize(parcels, any);
    assertThat((Object[]) kryo.deserialize(bytes, any)).isEqualTo(parcels);
  }

  @Test
  void eachOperationAgreesWithPlainJava() {
    List<Item> items = items(200);
    JavaRDD<Item> rdd = Transfers.parallelize(context, items, 20);
    assertThat(Transfers.collect(rdd)).isEqualTo(items);
    assertThat(Transfers.iterate(rdd.coalesce(3))).toIterable().hasSameElementsAs(items);
    assertThat(Transfers.aggregate(rdd, 0, (sum, item) -> sum + item.number, Integer::sum))
        .isEqualTo(199 * 100);

    Broadcast<List<Item>> shared = Transfers.broadcast(context, items);
    assertThat(Transfers.collect(Transfers.tasks(context, 2).map(n -> shared.value().get(n))))
        .isEqualTo(items(2));
    shared.destroy();

    JavaPairRDD<Item, Item> byRest = rdd.coalesce(2).keyBy(item -> Item.of(item.number % 3));
    Map<Item, List<Item>> groups =
        items.stream().collect(Collectors.groupingBy(item -> Item.of(item.number % 3)));
    assertThat(Transfers.collectAsMap(Transfers.groupByKey(byRest, 2)))
        .hasSize(3)
        .allSatisfy((key, group) -> assertThat(group).hasSameElementsAs(groups.get(key)));
    assertThat(
            Transfers.collect(
                Transfers.reduceByKey(byRest, (a, b) -> a.number > b.number ? a : b, 2).values()))
        .containsExactlyInAnyOrder(Item.of(197), Item.of(198), Item.of(199));
    try (Cached<Item> cached = new Cached<>(Transfers.partitionBy(byRest, 2).values())) {
      assertThat(Transfers.collect(cached.rdd())).containsExactlyInAnyOrderElementsOf(items);
    }
  }

  @Test
  void aResultBeyondTheLimitsComesInPiecesAndIsComputedOnce() {
    List<byte[]> blocks = new ArrayList<>();
    Random random = new Random(0);
    for (int n = 0; n < 7; n++) {
      blocks.add(new byte[random.nextInt(40_000)]);
      random.nextBytes(blocks.get(n));
    }
    COMPUTED.set(0);
    JavaRDD<byte[]> rdd =
        Transfers.parallelize(context, blocks, 9).filter(block -> COMPUTED.incrementAndGet() > 0);
    assertThat(PiecewiseCollect.of(rdd, new ClusterLimits(64 << 10, 20_000)))
        .containsExactlyElementsOf(blocks);
    assertThat(COMPUTED).hasValue(7);
  }

  @Test
  void settingsThatCannotWorkAreRefusedByName() {
    SparkConf strict = new SparkConf(false).set(ClusterLimits.REGISTRATION, "true");
    assertThat(ClusterLimits.of(strict).areUsual()).isTrue();
    strict.set("spark.serializer", KryoSerializer.class.getName());
    assertThatThrownBy(() -> ClusterLimits.of(strict))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("spark.kryo.registrationRequired is true");
    assertThatThrownBy(
            () -> ClusterLimits.of(new SparkConf(false).set("spark.driver.maxResultSize", "100k")))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("spark.driver.maxResultSize is 100k");
  }
}
