package geodesic.internal.solve.pipeline;

import geodesic.internal.path.PathResult;
import java.util.List;

/** The last step of a {@link Pipeline}: gives each path its shown nodes, length and status. */
public interface Measurer<R, P> {
  /** The result of each path, which was relaxed from the route with the same index. */
  List<PathResult> measure(List<R> routes, List<P> paths);
}
