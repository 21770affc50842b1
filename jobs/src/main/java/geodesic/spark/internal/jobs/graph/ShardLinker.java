package geodesic.spark.internal.jobs.graph;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import geodesic.internal.graph.ShardLinks;
import geodesic.internal.neighbours.CellSearch;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;

/** Searches one shard for the links of a graph. */
final class ShardLinker {
  private final Shard shard;
  private long[] queries = {};
  private int[] neighbours = {};
  private float[] lengths = {};
  private int count;

  private ShardLinker(Shard shard) {
    this.shard = shard;
  }

  static ShardLinks link(Shard shard, Iterator<Visit> guests) {
    ShardLinker linker = new ShardLinker(shard);
    linker.linkCopies();
    shard.answers(guests, NEIGHBOURS + 1).forEachRemaining(linker::add);
    return linker.result();
  }

  /** A near-copy is linked to the leader of its group, and then to other copies in that group. */
  private void linkCopies() {
    CellSearch search = shard.search();
    for (int copy = 0; copy < shard.size(); copy++) {
      int leader = search.leader(copy);
      if (leader != copy && shard.member(copy).isQuery()) {
        int first = startRow(shard.member(copy));
        neighbours[first] = leader;
        lengths[first] = length(copy, leader);
        fill(
            first + 1, first + NEIGHBOURS, search.siblings(copy, NEIGHBOURS), shard.member(leader));
      }
    }
  }

  private void add(Shard.Answer answer) {
    int first = startRow(answer.query());
    fill(first, first + NEIGHBOURS, answer.nearest(), answer.query());
  }

  /** Adds a row without neighbours, and returns where it begins. */
  private int startRow(Placed query) {
    if (count == queries.length) {
      queries = Arrays.copyOf(queries, Math.max(1 + shard.size(), 2 * count));
      neighbours = Arrays.copyOf(neighbours, queries.length * NEIGHBOURS);
      lengths = Arrays.copyOf(lengths, neighbours.length);
      Arrays.fill(neighbours, count * NEIGHBOURS, neighbours.length, -1);
    }
    queries[count] = query.key();
    count++;
    return (count - 1) * NEIGHBOURS;
  }

  private void fill(int from, int to, Nearest found, Placed leftOut) {
    int at = from;
    for (int rank = 0; rank < found.size() && at < to; rank++) {
      if (shard.key(found.point(rank)) != leftOut.key()) {
        neighbours[at] = found.point(rank);
        lengths[at] = found.distance(rank);
        at++;
      }
    }
  }

  private float length(int from, int to) {
    return Floats.distance(shard.member(from).position(), shard.member(to).position());
  }

  private ShardLinks result() {
    int[] anchors = IntStream.range(0, shard.size()).map(shard.search()::anchor).toArray();
    float[] anchorLengths = new float[anchors.length];
    for (int index = 0; index < anchors.length; index++) {
      anchorLengths[index] = anchors[index] < 0 ? 0 : length(index, anchors[index]);
    }
    return new ShardLinks(
        IntStream.range(0, shard.size()).mapToLong(shard::key).toArray(),
        IntStream.range(0, shard.size()).map(shard.search()::leader).toArray(),
        anchors,
        anchorLengths,
        Arrays.copyOf(queries, count),
        Arrays.copyOf(neighbours, count * NEIGHBOURS),
        Arrays.copyOf(lengths, count * NEIGHBOURS));
  }
}
