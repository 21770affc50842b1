package geodesic.internal.graph;

import geodesic.internal.neighbours.InvertedIndex;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The training points, each linked to its nearest others. It keeps the detail that a network blurs:
 * which strand or cluster a point belongs to, and where two of them touch. Safe for many threads.
 */
public final class NeighbourGraph {
  /** The nearest others that each sample is linked to. */
  public static final int NEIGHBOURS = 10;

  private final InvertedIndex index;
  private final int[] neighbours;
  private final int[] joins;
  private final int[] bridges;
  private @Nullable Adjacency adjacency;

  /**
   * A graph as it is stored. Joins and bridges are pairs of indices of the index's points, one pair
   * after another.
   *
   * @param neighbours for each sample in turn its {@link #NEIGHBOURS} nearest, nearest first
   * @param joins further links, across the {@link Gaps} that do not part the data
   * @param bridges the links across wider gaps that would join the separate pieces into a tree
   */
  public NeighbourGraph(InvertedIndex index, int[] neighbours, int[] joins, int[] bridges) {
    this.index = index;
    this.neighbours = neighbours;
    this.joins = joins;
    this.bridges = bridges;
  }

  /** The graph of more than {@link #NEIGHBOURS} samples, from each one's nearest. */
  public static NeighbourGraph of(InvertedIndex index, int[] neighbours) {
    float[][] points = index.points();
    Adjacency bare = new Adjacency(points, neighbours, new int[0], new int[0]);
    Gaps gaps = new Gaps(points, bare);
    IntStream.Builder joins = IntStream.builder();
    IntStream.Builder bridges = IntStream.builder();
    for (int[] link : Boruvka.spanningLinks(points, bare.pieces())) {
      IntStream.Builder links = gaps.isClosed(link[0], link[1]) ? joins : bridges;
      links.add(link[0]).add(link[1]);
    }
    return new NeighbourGraph(
        index, neighbours, joins.build().toArray(), bridges.build().toArray());
  }

  public InvertedIndex index() {
    return index;
  }

  /** The samples, in normalised coordinates. */
  public float[][] points() {
    return index.points();
  }

  public int[] neighbours() {
    return neighbours;
  }

  public int[] joins() {
    return joins;
  }

  public int[] bridges() {
    return bridges;
  }

  /** The links of each sample. They are built on first use, since clean data seldom needs them. */
  public synchronized Adjacency adjacency() {
    if (adjacency == null) {
      adjacency = new Adjacency(points(), neighbours, joins, bridges);
    }
    return adjacency;
  }
}
