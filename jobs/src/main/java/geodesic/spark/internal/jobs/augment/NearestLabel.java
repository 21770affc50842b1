package geodesic.spark.internal.jobs.augment;

import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.solve.Endpoint;
import java.util.Arrays;
import java.util.Set;

/** The class of the labelled point that is nearest by a straight line. Safe for many threads. */
final class NearestLabel {
  private final InvertedIndex index;

  /** The place among the labelled points of each point of the index, which reorders them. */
  private final int[] sites;

  private final int[] classes;

  NearestLabel(Endpoint[] labelled, int[] classes) {
    this.classes = classes;
    sites = new int[labelled.length];
    index =
        InvertedIndex.of(
            Arrays.stream(labelled).map(Endpoint::position).toArray(float[][]::new), sites);
  }

  /**
   * The class at a position in normalised coordinates; -1 if there is no other labelled point.
   *
   * @param leftOut the places of the labelled points that do not count
   */
  int of(float[] position, Set<Integer> leftOut) {
    return Arrays.stream(index.nearest(position, leftOut.size() + 1).points())
        .map(point -> sites[point])
        .filter(site -> !leftOut.contains(site))
        .map(site -> classes[site])
        .findFirst()
        .orElse(-1);
  }
}
