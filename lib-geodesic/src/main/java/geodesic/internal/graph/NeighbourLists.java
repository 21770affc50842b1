package geodesic.internal.graph;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Merges the {@link ShardLinks} of all shards into a list of nearest neighbours for each new point.
 * If a graph is being extended, its points keep their vertices and their links.
 *
 * <p>Points get a <i>number</i> in the order in which they arrive. A new point's <i>row</i> in the
 * arrays is its number less the count of the known points. Its final <i>vertex</i> follows the
 * order of the cells.
 */
public final class NeighbourLists {
  private final @Nullable PointLinks known;
  private final int knownCount;
  private final KeyIndex numbers;

  /**
   * For each row, the numbers of its nearest neighbours, nearest first; -1 where there is none yet.
   */
  private int[] neighbours = {};

  private float[] lengths = {};
  private int[] anchors = {};
  private float[] anchorLengths = {};
  private final BitSet copies = new BitSet();

  /** For each row, its rank in the order of the cells, or -1 before its own shard has come. */
  private int[] ranks = {};

  private int ranked;

  /** Makes room for about so many new points. */
  public NeighbourLists(@Nullable PointLinks known, int expected) {
    this.known = known;
    knownCount = known == null ? 0 : known.size();
    numbers = new KeyIndex(knownCount + expected);
    if (known != null) {
      Arrays.stream(known.keys()).forEach(numbers::add);
    }
    grow(expected);
  }

  private void grow(int rows) {
    int before = ranks.length;
    neighbours = Arrays.copyOf(neighbours, Math.multiplyExact(rows, NEIGHBOURS));
    lengths = Arrays.copyOf(lengths, neighbours.length);
    anchors = Arrays.copyOf(anchors, rows);
    anchorLengths = Arrays.copyOf(anchorLengths, rows);
    ranks = Arrays.copyOf(ranks, rows);
    Arrays.fill(neighbours, before * NEIGHBOURS, neighbours.length, -1);
    Arrays.fill(anchors, before, rows, -1);
    Arrays.fill(ranks, before, rows, -1);
  }

  private int number(long key) {
    int number = numbers.add(key);
    if (number - knownCount == ranks.length) {
      grow(1 + ranks.length + ranks.length / 4);
    }
    return number;
  }

  /** Takes the next shard's results. */
  public void add(ShardLinks shard) {
    int[] members = Arrays.stream(shard.keys()).mapToInt(this::number).toArray();
    BitSet copiesHere = new BitSet();
    for (int place = 0; place < members.length; place++) {
      int row = members[place] - knownCount;
      if (row >= 0 && ranks[row] < 0) {
        ranks[row] = ranked++;
        anchors[row] = shard.anchors()[place] < 0 ? -1 : members[shard.anchors()[place]];
        anchorLengths[row] = shard.anchorLengths()[place];
        if (shard.leaders()[place] != place) {
          copiesHere.set(row);
          Arrays.fill(neighbours, row * NEIGHBOURS, (row + 1) * NEIGHBOURS, -1);
        }
      }
    }
    for (int asker = 0; asker < shard.askers().length; asker++) {
      int row = number(shard.askers()[asker]) - knownCount;
      // What other shards find for a near-copy is of no use.
      if (row >= 0 && !copies.get(row)) {
        for (int n = asker * NEIGHBOURS; n < (asker + 1) * NEIGHBOURS; n++) {
          if (shard.neighbours()[n] >= 0) {
            offer(row, members[shard.neighbours()[n]], shard.lengths()[n]);
          }
        }
      }
    }
    copies.or(copiesHere);
  }

  /** Inserts a neighbour into a row's sorted list, if it is near enough. */
  private void offer(int row, int neighbour, float length) {
    int first = row * NEIGHBOURS;
    int at = first + NEIGHBOURS - 1;
    if (neighbour == row + knownCount || (neighbours[at] >= 0 && lengths[at] <= length)) {
      return;
    }
    for (; at > first && (neighbours[at - 1] < 0 || lengths[at - 1] > length); at--) {
      neighbours[at] = neighbours[at - 1];
      lengths[at] = lengths[at - 1];
    }
    neighbours[at] = neighbour;
    lengths[at] = length;
  }

  /**
   * The links, once all shards have been added. Points that lie close together get close vertex
   * numbers, so that the walk finds most neighbours in the processor's cache.
   *
   * @param samples the model's graph, which joins the pieces
   * @param sampleKeys the key of each of its samples
   */
  public PointLinks finish(NeighbourGraph samples, long[] sampleKeys) {
    int rows = numbers.size() - knownCount;
    long[] keys = new long[numbers.size()];
    float[] spacings =
        known == null ? new float[rows] : Arrays.copyOf(known.links().spacings(), keys.length);
    for (int row = 0; row < rows; row++) {
      if (ranks[row] < 0) {
        ranks[row] = ranked++;
      }
      spacings[knownCount + ranks[row]] = copies.get(row) ? LinkTable.COPY : spacing(row);
    }
    for (int number = 0; number < keys.length; number++) {
      keys[vertex(number)] = numbers.key(number);
    }
    Arrays.parallelSetAll(neighbours, n -> vertex(neighbours[n]));

    Joins joins = new Joins(keys.length, this::forEachLink);
    int[] sampleVertices =
        Arrays.stream(sampleKeys).mapToInt(k -> vertex(numbers.find(k))).toArray();
    joins.offerSampleLinks(samples, sampleVertices);
    joins.offerAnchors(this::forEachAnchor, samples.adjacency().usualSpacing());
    if (known != null) {
      known.forEachLink(true, joins::offerBridge);
    }
    return joins.finish(keys, spacings);
  }

  private float spacing(int row) {
    float spacing = 0;
    for (int n = row * NEIGHBOURS; n < (row + 1) * NEIGHBOURS && neighbours[n] >= 0; n++) {
      spacing = lengths[n];
    }
    return spacing;
  }

  private int vertex(int number) {
    return number < knownCount ? number : knownCount + ranks[number - knownCount];
  }

  private void forEachLink(Graph.LinkConsumer action) {
    if (known != null) {
      known.forEachLink(false, action);
    }
    for (int n = 0; n < ranked * NEIGHBOURS; n++) {
      if (neighbours[n] >= 0) {
        action.accept(knownCount + ranks[n / NEIGHBOURS], neighbours[n], lengths[n]);
      }
    }
  }

  private void forEachAnchor(Graph.LinkConsumer action) {
    for (int row = 0; row < ranked; row++) {
      if (anchors[row] >= 0) {
        action.accept(knownCount + ranks[row], vertex(anchors[row]), anchorLengths[row]);
      }
    }
  }
}
