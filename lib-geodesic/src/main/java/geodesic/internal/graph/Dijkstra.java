package geodesic.internal.graph;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * One search by Dijkstra's algorithm, taken a step at a time. It is reused from search to search,
 * and allocates nothing. It belongs to one thread.
 */
public final class Dijkstra {
  /** Children of a node of the heap. Four share a cache line, and halve its depth. */
  private static final int ARITY = 4;

  private final int[] starts;
  private final int[] targets;
  private final IntToDoubleFunction weights;
  private final double[] distances;
  private final int[] parents;
  private final int[] places;
  private final int[] touched;
  private final int[] heap;
  private final double[] keys;
  private int touchedCount;
  private int size;

  /** Searches links with positive weights. */
  public Dijkstra(Adjacency links, double[] weights) {
    this(links.starts, links.targets, weights);
  }

  Dijkstra(int[] starts, int[] targets, double[] weights) {
    this(starts, targets, link -> weights[link]);
  }

  /** Searches links in compressed rows, whose weights take half the memory. */
  public Dijkstra(int[] starts, int[] targets, float[] weights) {
    this(starts, targets, link -> weights[link]);
  }

  private Dijkstra(int[] starts, int[] targets, IntToDoubleFunction weights) {
    this.starts = starts;
    this.targets = targets;
    this.weights = weights;
    distances = new double[starts.length - 1];
    Arrays.fill(distances, Double.POSITIVE_INFINITY);
    parents = new int[distances.length];
    places = new int[distances.length];
    touched = new int[distances.length];
    heap = new int[distances.length];
    keys = new double[distances.length];
  }

  /** Forgets the last search, and starts from some samples, each at a distance. */
  public void start(int[] samples, double[] atStart) {
    for (int n = 0; n < touchedCount; n++) {
      distances[touched[n]] = Double.POSITIVE_INFINITY;
    }
    touchedCount = 0;
    size = 0;
    for (int n = 0; n < samples.length; n++) {
      reach(samples[n], atStart[n], -1);
    }
  }

  /** The distance of the sample that is settled next; infinite once the search is over. */
  public double frontier() {
    return size == 0 ? Double.POSITIVE_INFINITY : keys[0];
  }

  /** How many samples are reached but not settled. */
  public int open() {
    return size;
  }

  /** Settles the nearest open sample, and returns it. */
  public int step() {
    int sample = heap[0];
    double distance = keys[0];
    removeFirst();
    for (int link = starts[sample], end = starts[sample + 1]; link < end; link++) {
      double further = distance + weights.applyAsDouble(link);
      if (further < distances[targets[link]]) {
        reach(targets[link], further, sample);
      }
    }
    return sample;
  }

  /** Goes on until a sample's distance is final, and returns it. */
  public double distanceTo(int sample) {
    while (frontier() < distances[sample]) {
      step();
    }
    return distances[sample];
  }

  /** The sample that is settled next. One must be open. */
  public int next() {
    return heap[0];
  }

  /** Settles the nearest open sample, and follows none of its links. */
  public void skip() {
    removeFirst();
  }

  /**
   * Takes a step of a search from both ends.
   *
   * @param fromOtherEnd the distances of the other search
   * @return the sample at which the two now meet on a route shorter than the best; else -1
   */
  public int stepTowards(double[] fromOtherEnd, double best) {
    int sample = heap[0];
    double distance = keys[0];
    double least = best;
    int meeting = -1;
    removeFirst();
    for (int link = starts[sample], end = starts[sample + 1]; link < end; link++) {
      int next = targets[link];
      double further = distance + weights.applyAsDouble(link);
      if (further < distances[next]) {
        reach(next, further, sample);
        if (further + fromOtherEnd[next] < least) {
          least = further + fromOtherEnd[next];
          meeting = next;
        }
      }
    }
    return meeting;
  }

  /** The shortest known distance to each sample. The next search overwrites it. */
  public double[] distances() {
    return distances;
  }

  /** The sample before one that was reached, or -1 at a start. */
  public int parent(int sample) {
    return parents[sample];
  }

  private void reach(int sample, double distance, int parent) {
    int at = places[sample];
    if (distances[sample] == Double.POSITIVE_INFINITY) {
      touched[touchedCount++] = sample;
      at = size++;
    }
    distances[sample] = distance;
    parents[sample] = parent;
    for (int above = (at - 1) / ARITY; at > 0 && keys[above] > distance; above = (at - 1) / ARITY) {
      put(at, heap[above], keys[above]);
      at = above;
    }
    put(at, sample, distance);
  }

  private void removeFirst() {
    int last = heap[--size];
    double key = keys[size];
    int at = 0;
    for (int first = 1; first < size; first = ARITY * at + 1) {
      int least = first;
      double leastKey = keys[first];
      for (int child = first + 1, end = Math.min(size, first + ARITY); child < end; child++) {
        if (keys[child] < leastKey) {
          least = child;
          leastKey = keys[child];
        }
      }
      if (leastKey >= key) {
        break;
      }
      put(at, heap[least], leastKey);
      at = least;
    }
    put(at, last, key);
  }

  private void put(int at, int sample, double key) {
    heap[at] = sample;
    keys[at] = key;
    places[sample] = at;
  }
}
