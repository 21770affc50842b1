package geodesic.internal.solve.pipeline;

/** The second step of a {@link Pipeline}: finds the way over a graph that a path starts from. */
public interface Router<E extends End, R> {
  /** The route of a pair. It takes bridges if the ends lie in separate pieces of the data. */
  R route(Pair<E> pair);
}
