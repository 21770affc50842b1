package geodesic.spark.internal.jobs.table;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class KdPartitionTest {
  @Property(tries = 20, seed = "1")
  void blocksAreEvenAndABallMissesNoneOfItsPoints(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    // A third are copies of one point, and one coordinate has only two values.
    List<double[]> points =
        IntStream.range(0, 900)
            .mapToObj(
                i ->
                    i % 3 == 0
                        ? new double[3]
                        : new double[] {
                          random.nextGaussian(), 5 * random.nextInt(2), random.nextGaussian()
                        })
            .toList();
    int[] axes = KdPartition.axes(points, 3);
    KdPartition partition =
        new KdPartition(
            axes, points.stream().map(point -> KdPartition.key(point, axes)).toList(), 12);
    int[] blocks =
        IntStream.range(0, 900)
            .map(i -> partition.blockOf(f -> points.get(i)[f], "p" + i))
            .toArray();
    assertThat(
            Arrays.stream(blocks)
                .boxed()
                .collect(Collectors.groupingBy(block -> block, Collectors.counting()))
                .values())
        .allMatch(size -> size <= 2 * 900 / 12);

    double[] centre = points.get(random.nextInt(900));
    for (double radius : new double[] {0, 0.1, 0.3}) {
      BitSet marked = new BitSet();
      partition.markAround(f -> centre[f], radius, marked);
      assertThat(marked.cardinality()).isLessThan(partition.size());
      assertThat(
              IntStream.range(0, 900)
                  .filter(i -> Vectors.distance(points.get(i), centre) <= radius))
          .allMatch(i -> marked.get(blocks[i]));
    }
  }
}
