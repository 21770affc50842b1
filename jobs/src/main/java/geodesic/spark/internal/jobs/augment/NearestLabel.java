package geodesic.spark.internal.jobs.augment;

import geodesic.internal.embedding.Surroundings;
import geodesic.internal.neighbours.InvertedIndex;
import java.util.Arrays;

/** The class of the labelled point that is nearest by a straight line. Safe for many threads. */
final class NearestLabel {
  private final InvertedIndex index;

  /** The place among the labelled points of each point of the index, which reorders them. */
  private final int[] sites;

  private final int[] classes;

  NearestLabel(Surroundings[] labelled, int[] classes) {
    this.classes = classes;
    sites = new int[labelled.length];
    index =
        InvertedIndex.of(
            Arrays.stream(labelled).map(Surroundings::position).toArray(float[][]::new), sites);
  }

  /** The class at a position in normalised coordinates. */
  int of(float[] position) {
    return classes[sites[index.nearest(position, 1).point(0)]];
  }
}
