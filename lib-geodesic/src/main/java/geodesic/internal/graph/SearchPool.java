package geodesic.internal.graph;

import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Reusable searches of one graph. A search has arrays as large as the graph, so making one for each
 * query would cost more than most queries do. Safe for many threads.
 */
final class SearchPool {
  private final Supplier<Dijkstra> newSearch;
  private final Queue<Dijkstra> idle = new ConcurrentLinkedQueue<>();

  SearchPool(Supplier<Dijkstra> newSearch) {
    this.newSearch = newSearch;
  }

  /** Runs some work with a search that no other thread is using. */
  <T> T lend(Function<Dijkstra, T> work) {
    Dijkstra search = Objects.requireNonNullElseGet(idle.poll(), newSearch);
    T result = work.apply(search);
    idle.add(search);
    return result;
  }
}
