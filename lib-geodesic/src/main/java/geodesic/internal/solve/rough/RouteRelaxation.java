package geodesic.internal.solve.rough;

import java.util.List;

/**
 * Turns routes over the neighbour graph into paths. A path does not depend on the routes that are
 * relaxed with it.
 */
public interface RouteRelaxation {
  /** The paths of some routes, in their order. */
  List<RelaxedPath> relax(List<List<Corner>> routes);

  /**
   * Checks each path's constraint again at the shown nodes that lie between its own.
   *
   * @param shown for each path, the places of the shown nodes: a node's index plus a share of the
   *     next segment
   */
  List<RelaxedPath> checkedAt(List<RelaxedPath> paths, List<double[]> shown);
}
