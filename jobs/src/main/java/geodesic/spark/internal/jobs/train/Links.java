package geodesic.spark.internal.jobs.train;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.neighbours.InvertedIndex;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Each sample's nearest others, with a few to spare. They give the model's graph, and with no
 * second search the graph that lacks the held-out points.
 *
 * @param nearest for each of the index's points in turn its {@link #SEARCHED} nearest
 * @param isHeldOut for each of those points
 */
record Links(InvertedIndex index, int[] nearest, boolean[] isHeldOut) {
  /** With one point in twenty held out, four spare ones run out for 1 sample in 2,000. */
  static final int SEARCHED = NEIGHBOURS + 4;

  /** The graph of all the samples. */
  NeighbourGraph graph() {
    return NeighbourGraph.of(index, neighbours(sample -> true));
  }

  /** The graph that training sees. */
  NeighbourGraph withoutHeldOut() {
    int[] placeOf = new int[isHeldOut.length + 1];
    for (int i = 0; i < isHeldOut.length; i++) {
      placeOf[i + 1] = placeOf[i] + (isHeldOut[i] ? 0 : 1);
    }
    IntPredicate isKept = sample -> !isHeldOut[sample];
    float[][] points =
        samples().filter(isKept).mapToObj(i -> index.points()[i]).toArray(float[][]::new);
    int[] cellEnds =
        Arrays.stream(index.cellEnds())
            .map(end -> placeOf[end])
            .filter(end -> end > 0)
            .distinct()
            .toArray();
    return NeighbourGraph.of(
        new InvertedIndex(points, cellEnds),
        Arrays.stream(neighbours(isKept)).map(i -> placeOf[i]).toArray());
  }

  private IntStream samples() {
    return IntStream.range(0, isHeldOut.length);
  }

  private int[] neighbours(IntPredicate isKept) {
    return samples().filter(isKept).flatMap(i -> neighboursOf(i, isKept)).toArray();
  }

  /** Where the spare ones run out, the last neighbour stands for the rest. */
  private IntStream neighboursOf(int sample, IntPredicate isKept) {
    int[] kept =
        Arrays.stream(nearest, sample * SEARCHED, (sample + 1) * SEARCHED).filter(isKept).toArray();
    return IntStream.range(0, NEIGHBOURS).map(rank -> kept[Math.min(rank, kept.length - 1)]);
  }
}
