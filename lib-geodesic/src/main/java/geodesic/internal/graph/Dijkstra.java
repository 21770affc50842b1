package geodesic.internal.graph;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Dijkstra's algorithm on a {@link Graph}, taken one vertex at a time so that the caller decides
 * when to stop. An instance is reused from search to search, and allocates nothing. It belongs to
 * one thread.
 */
public final class Dijkstra {
  /**
   * The children of a node of the heap. Four share a cache line, and halve the depth of a binary
   * heap.
   */
  private static final int ARITY = 4;

  private final int[] starts;
  private final int[] targets;
  private final IntToDoubleFunction weights;
  private final double[] distances;
  private final int[] parents;

  /** The position in the heap of each open vertex. */
  private final int[] places;

  /** The vertices that this search has reached, so that the next one resets only those. */
  private final int[] touched;

  private final int[] heap;
  private final double[] keys;

  /** In an A* search, the lower bound on each vertex's distance to the goal. */
  private @Nullable IntToDoubleFunction toGoal;

  private int touchedCount;
  private int size;

  /** Searches a graph with a weight for each link. None may be negative. */
  public Dijkstra(Graph graph, double[] weights) {
    this(graph, link -> weights[link]);
  }

  /** The same with weights that take half the memory. They are still summed in doubles. */
  public Dijkstra(Graph graph, float[] weights) {
    this(graph, link -> weights[link]);
  }

  private Dijkstra(Graph graph, IntToDoubleFunction weights) {
    starts = graph.starts();
    targets = graph.targets();
    this.weights = weights;
    distances = new double[graph.size()];
    Arrays.fill(distances, Double.POSITIVE_INFINITY);
    parents = new int[distances.length];
    places = new int[distances.length];
    touched = new int[distances.length];
    heap = new int[distances.length];
    keys = new double[distances.length];
  }

  /** Forgets the last search, and starts from one vertex. */
  public void start(int source) {
    reset();
    reach(source, 0, -1);
  }

  /** Forgets the last search, and starts from several vertices, each with an initial distance. */
  public void start(int[] sources, double[] atStart) {
    start(sources, atStart, null);
  }

  /**
   * The same for an A* search, which settles the vertices in the order of their distance plus a
   * lower bound on the way that is left. The bounds may differ across a link by at most its weight.
   */
  public void start(int[] sources, double[] atStart, @Nullable IntToDoubleFunction toGoal) {
    reset();
    this.toGoal = toGoal;
    for (int n = 0; n < sources.length; n++) {
      reach(sources[n], atStart[n], -1);
    }
  }

  private void reset() {
    for (int n = 0; n < touchedCount; n++) {
      distances[touched[n]] = Double.POSITIVE_INFINITY;
    }
    toGoal = null;
    touchedCount = 0;
    size = 0;
  }

  /**
   * The distance of the vertex that is settled next, plus its bound in A*; infinite once the search
   * is over.
   */
  public double frontier() {
    return size == 0 ? Double.POSITIVE_INFINITY : keys[0];
  }

  /** How many vertices are reached but not settled. */
  public int open() {
    return size;
  }

  /** Settles the nearest open vertex, and returns it. */
  public int step() {
    int vertex = heap[0];
    double distance = distances[vertex];
    removeFirst();
    for (int link = starts[vertex], end = starts[vertex + 1]; link < end; link++) {
      double further = distance + weights.applyAsDouble(link);
      if (further < distances[targets[link]]) {
        reach(targets[link], further, vertex);
      }
    }
    return vertex;
  }

  /** Settles all vertices that can be reached. */
  public void finish() {
    while (size > 0) {
      step();
    }
  }

  /** Goes on until a vertex's distance is final, and returns it. */
  public double distanceTo(int vertex) {
    while (frontier() < distances[vertex]) {
      step();
    }
    return distances[vertex];
  }

  /**
   * Takes a step of a bidirectional search.
   *
   * @param fromOtherEnd the distances of the opposite search
   * @param best the length of the shortest route that is known so far
   * @return the vertex at which the searches now meet on a shorter route, or else -1
   */
  public int stepTowards(double[] fromOtherEnd, double best) {
    int vertex = heap[0];
    double distance = keys[0];
    double least = best;
    int meeting = -1;
    removeFirst();
    for (int link = starts[vertex], end = starts[vertex + 1]; link < end; link++) {
      int next = targets[link];
      double further = distance + weights.applyAsDouble(link);
      if (further < distances[next]) {
        reach(next, further, vertex);
        if (further + fromOtherEnd[next] < least) {
          least = further + fromOtherEnd[next];
          meeting = next;
        }
      }
    }
    return meeting;
  }

  /** The shortest known distance to each vertex. The next search overwrites it. */
  public double[] distances() {
    return distances;
  }

  /** How many links end a shortest way to a settled vertex. Each must weigh the same both ways. */
  public int shortestLinksInto(int vertex) {
    int count = 0;
    for (int link = starts[vertex]; link < starts[vertex + 1]; link++) {
      if (distances[targets[link]] + weights.applyAsDouble(link) == distances[vertex]) {
        count++;
      }
    }
    return count;
  }

  /** The vertex before one that was reached, or -1 at a start. */
  public int parent(int vertex) {
    return parents[vertex];
  }

  /** Inserts a vertex into the heap or decreases its key, and sifts it up. */
  private void reach(int vertex, double distance, int parent) {
    int at = places[vertex];
    double key = distance;
    if (distances[vertex] == Double.POSITIVE_INFINITY) {
      touched[touchedCount++] = vertex;
      at = size++;
      key += toGoal == null ? 0 : toGoal.applyAsDouble(vertex);
    } else {
      // The vertex keeps its bound, which is the part of its key beyond its distance.
      key += keys[at] - distances[vertex];
    }
    distances[vertex] = distance;
    parents[vertex] = parent;
    while (at > 0) {
      int above = (at - 1) / ARITY;
      if (keys[above] <= key) {
        break;
      }
      put(at, heap[above], keys[above]);
      at = above;
    }
    put(at, vertex, key);
  }

  /** Removes the heap's root, and sifts its last entry down from there. */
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

  private void put(int at, int vertex, double key) {
    heap[at] = vertex;
    keys[at] = key;
    places[vertex] = at;
  }
}
