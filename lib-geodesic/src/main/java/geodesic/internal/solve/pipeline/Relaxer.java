package geodesic.internal.solve.pipeline;

import java.util.List;

/** The third step of a {@link Pipeline}: minimises the path energy under the constraints. */
public interface Relaxer<R, P> {
  /** The path of each route. They come in a batch, so that they share the network's calls. */
  List<P> relax(List<R> routes);
}
