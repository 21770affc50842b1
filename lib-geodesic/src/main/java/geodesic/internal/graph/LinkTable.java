package geodesic.internal.graph;

import geodesic.internal.linalg.Scalars;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The links of some points in compressed rows: each link stands once for each of its ends, and a
 * point's links rise by their other end. It needs no coordinates.
 *
 * @param starts where each point's links begin, and where the last point's end
 * @param lengths in normalised coordinates
 * @param spacings each point's distance from its last neighbour, or else {@link #COPY}
 */
public record LinkTable(int[] starts, int[] targets, float[] lengths, float[] spacings) {
  /** The spacing of a near-copy, which is linked only within its group. */
  public static final float COPY = -1;

  /** Takes a link. */
  interface LinkConsumer {
    void accept(int from, int to, float length);
  }

  /** Lists the same links each time. A link may come more than once, and from either end. */
  interface Source {
    void forEach(LinkConsumer action);
  }

  /** Lays links out. */
  static LinkTable of(Source links, float[] spacings) {
    int count = spacings.length;
    int[] firsts = new int[count + 1];
    links.forEach((from, to, length) -> firsts[Math.min(from, to) + 1]++);
    Arrays.parallelPrefix(firsts, Math::addExact);

    // Each link is first listed at its lower end, as its upper end followed by its length.
    long[] upward = new long[firsts[count]];
    int[] ends = firsts.clone();
    links.forEach(
        (from, to, length) ->
            upward[ends[Math.min(from, to)]++] =
                (long) Math.max(from, to) << Integer.SIZE | Float.floatToRawIntBits(length));
    IntStream.range(0, count)
        .parallel()
        .forEach(i -> ends[i] = sortDistinct(upward, firsts[i], ends[i]));

    int[] starts = new int[count + 1];
    for (int i = 0; i < count; i++) {
      starts[i + 1] += ends[i] - firsts[i];
      for (int n = firsts[i]; n < ends[i]; n++) {
        starts[upperEnd(upward[n]) + 1]++;
      }
    }
    Arrays.parallelPrefix(starts, Math::addExact);
    int[] targets = new int[starts[count]];
    float[] lengths = new float[targets.length];
    int[] next = starts.clone();
    for (int i = 0; i < count; i++) {
      for (int n = firsts[i]; n < ends[i]; n++) {
        int j = upperEnd(upward[n]);
        float length = Float.intBitsToFloat((int) upward[n]);
        targets[next[i]] = j;
        lengths[next[i]++] = length;
        targets[next[j]] = i;
        lengths[next[j]++] = length;
      }
    }
    return new LinkTable(starts, targets, lengths, spacings);
  }

  private static int upperEnd(long link) {
    return (int) (link >>> Integer.SIZE);
  }

  /** Sorts a range of links, keeps one for each upper end, and returns where those end. */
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

  /** The number of points. */
  public int size() {
    return spacings.length;
  }

  boolean isCopy(int point) {
    return spacings[point] == COPY;
  }

  /** The place of the link from one point to another; negative if there is none. */
  int link(int from, int to) {
    return Arrays.binarySearch(targets, starts[from], starts[from + 1], to);
  }

  /** The spacing that this share of the points stays under. Near-copies do not count. */
  public float spacingQuantile(double share) {
    return (float)
        Scalars.quantile(
            IntStream.range(0, size())
                .filter(i -> !isCopy(i))
                .mapToDouble(i -> spacings[i])
                .toArray(),
            share);
  }
}
