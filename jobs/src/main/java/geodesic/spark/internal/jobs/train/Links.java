package geodesic.spark.internal.jobs.train;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.neighbours.AllNearest;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.spark.internal.jobs.graph.Placed;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Each sample's nearest others, with a few to spare. They give the model's graph, and with no
 * second search the graph that lacks the held-out points.
 *
 * @param nearest for each of the index's points in turn its {@link #SEARCHED} nearest
 * @param keys of those points
 * @param lastHeldOutKey the points up to this key are held out
 */
record Links(InvertedIndex index, int[] nearest, long[] keys, long lastHeldOutKey) {
  /** With one point in twenty held out, four spare ones run out for 1 sample in 2,000. */
  static final int SEARCHED = NEIGHBOURS + 4;

  /** Links points in random order. Of a group of near-copies, only the first becomes a sample. */
  static Links of(List<Placed> points, long lastHeldOutKey) {
    AllNearest search =
        new AllNearest(points.stream().map(Placed::position).toArray(float[][]::new));
    int[] leaders = search.leaders();
    int[][] neighbours = search.neighbours(SEARCHED);
    int[] origins = new int[leaders.length];
    InvertedIndex index =
        InvertedIndex.of(
            Arrays.stream(leaders).mapToObj(i -> points.get(i).position()).toArray(float[][]::new),
            origins);
    int[] order = Arrays.stream(origins).map(origin -> leaders[origin]).toArray();
    int[] sampleOf = new int[points.size()];
    for (int sample = 0; sample < order.length; sample++) {
      sampleOf[order[sample]] = sample;
    }
    return new Links(
        index,
        Arrays.stream(order)
            .flatMap(i -> Arrays.stream(neighbours[i]))
            .map(i -> sampleOf[i])
            .toArray(),
        Arrays.stream(order).mapToLong(i -> points.get(i).key()).toArray(),
        lastHeldOutKey);
  }

  /** The graph of all the samples. */
  NeighbourGraph graph() {
    return NeighbourGraph.of(index, neighbours(sample -> true));
  }

  /** The graph that training sees. */
  NeighbourGraph withoutHeldOut() {
    IntPredicate isKept = sample -> keys[sample] > lastHeldOutKey;
    int[] placeOf = new int[keys.length + 1];
    for (int i = 0; i < keys.length; i++) {
      placeOf[i + 1] = placeOf[i] + (isKept.test(i) ? 1 : 0);
    }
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
    return IntStream.range(0, keys.length);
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
