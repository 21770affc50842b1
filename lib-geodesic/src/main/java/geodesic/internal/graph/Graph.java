package geodesic.internal.graph;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An undirected graph in compressed sparse rows (CSR). Every search and walk runs on one, whether
 * its vertices are landmarks, a model's samples or all the points.
 *
 * <p>Each link is stored once in the row of each of its ends, and a row is sorted by the other end.
 * The graph holds no values. Lengths, costs and probabilities are arrays with an entry for each
 * link, so that several of them can share one graph.
 *
 * @param starts where each vertex's row begins, and where the last row ends
 * @param targets the other end of each link
 */
public record Graph(int[] starts, int[] targets) implements Serializable {
  /** Takes a link. */
  interface LinkConsumer {
    void accept(int from, int to, float length);
  }

  /** Lists the same links each time. A link may come more than once, and from either end. */
  interface Source {
    void forEach(LinkConsumer action);
  }

  /** A graph with the length of each link. */
  record WithLengths(Graph graph, float[] lengths) {}

  /** Builds the graph of some links. A link that comes more than once keeps its least length. */
  static WithLengths of(int size, Source links) {
    // First each link is listed only at its lower end. Its upper end and its length are packed into
    // one long, so that sorting a row brings the repeats together.
    int[] firsts = new int[size + 1];
    links.forEach((from, to, length) -> firsts[Math.min(from, to) + 1]++);
    Arrays.parallelPrefix(firsts, Math::addExact);
    long[] upward = new long[firsts[size]];
    int[] ends = firsts.clone();
    links.forEach(
        (from, to, length) -> {
          int slot = ends[Math.min(from, to)]++;
          upward[slot] = pack(Math.max(from, to), length);
        });
    IntStream.range(0, size)
        .parallel()
        .forEach(i -> ends[i] = sortDistinct(upward, firsts[i], ends[i]));

    int[] starts = new int[size + 1];
    for (int i = 0; i < size; i++) {
      starts[i + 1] += ends[i] - firsts[i];
      for (int n = firsts[i]; n < ends[i]; n++) {
        starts[upperEnd(upward[n]) + 1]++;
      }
    }
    Arrays.parallelPrefix(starts, Math::addExact);

    // Copying each link to both ends, in the order of the lower ends, leaves every row sorted.
    int[] targets = new int[starts[size]];
    float[] lengths = new float[targets.length];
    int[] next = starts.clone();
    for (int i = 0; i < size; i++) {
      for (int n = firsts[i]; n < ends[i]; n++) {
        int j = upperEnd(upward[n]);
        int up = next[i]++;
        int down = next[j]++;
        targets[up] = j;
        targets[down] = i;
        lengths[up] = length(upward[n]);
        lengths[down] = lengths[up];
      }
    }
    return new WithLengths(new Graph(starts, targets), lengths);
  }

  private static long pack(int upperEnd, float length) {
    return (long) upperEnd << Integer.SIZE | Float.floatToRawIntBits(length);
  }

  private static int upperEnd(long packed) {
    return (int) (packed >>> Integer.SIZE);
  }

  private static float length(long packed) {
    return Float.intBitsToFloat((int) packed);
  }

  /** Sorts a range of packed links, keeps one for each upper end, and returns where those end. */
  private static int sortDistinct(long[] links, int from, int to) {
    Arrays.sort(links, from, to);
    int end = from;
    for (int n = from; n < to; n++) {
      if (end == from || upperEnd(links[n]) != upperEnd(links[end - 1])) {
        links[end++] = links[n];
      }
    }
    return end;
  }

  /** The number of vertices. */
  public int size() {
    return starts.length - 1;
  }

  /** The number of stored links, in which each undirected one counts twice. */
  public int linkCount() {
    return starts[size()];
  }

  /** The index of a vertex's first link. */
  public int start(int vertex) {
    return starts[vertex];
  }

  /** The index after a vertex's last link. */
  public int end(int vertex) {
    return starts[vertex + 1];
  }

  /** The vertex that a link leads to. */
  public int target(int link) {
    return targets[link];
  }

  int degree(int vertex) {
    return end(vertex) - start(vertex);
  }

  /** The vertices that one is linked to, in rising order. */
  int[] neighbours(int vertex) {
    return Arrays.copyOfRange(targets, start(vertex), end(vertex));
  }

  /** The index of the link from one vertex to another; negative if there is none. */
  int link(int from, int to) {
    return Arrays.binarySearch(targets, start(from), end(from), to);
  }

  boolean areLinked(int a, int b) {
    return link(a, b) >= 0;
  }

  /** The indices of both directions of some links, whose ends are given pair after pair. */
  IntStream bothWays(int[] ends) {
    return IntStream.iterate(0, n -> n < ends.length, n -> n + 2)
        .flatMap(n -> IntStream.of(link(ends[n], ends[n + 1]), link(ends[n + 1], ends[n])));
  }
}
