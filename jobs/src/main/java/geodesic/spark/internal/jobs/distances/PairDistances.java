package geodesic.spark.internal.jobs.distances;

import java.util.Iterator;
import java.util.List;

/** Measures pairs that are named by their places among the sources and the targets. */
interface PairDistances {
  /** A target, and a length that its distance from the source is not below. */
  record Candidate(int target, double bound) {}

  /** An entry for each pair. It does not depend on the other pairs. */
  List<Distance> measure(int[] sources, int[] targets);

  /** Whether each source from one place up to another can be an end. */
  boolean[] areUsable(int from, int to);

  /**
   * Targets for a finite source, by rising bound: enough to hold the wanted number of its nearest,
   * or else at least the most that will be tried.
   */
  Iterator<Candidate> candidates(int source, int wanted, int most);
}
