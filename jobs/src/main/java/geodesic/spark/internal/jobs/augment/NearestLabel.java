package geodesic.spark.internal.jobs.augment;

import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.solve.Endpoint;
import java.util.Arrays;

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
   * @param leftOut the place of a labelled point that does not count, or -1
   */
  int of(float[] position, int leftOut) {
    return Arrays.stream(index.nearest(position, 2).points())
        .map(point -> sites[point])
        .filter(site -> site != leftOut)
        .map(site -> classes[site])
        .findFirst()
        .orElse(-1);
  }
}
