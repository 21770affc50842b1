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
   * or else at least the most that will be tried. None lies beyond the radius.
   */
  Iterator<Candidate> candidates(int source, int wanted, int most, double radius);

  /**
   * Where the targets are a sample with some share of a larger set: how far a search of that set
   * has to look from a source with candidates. It is infinite if the sample cannot tell.
   */
  double radius(int source, int wanted, int most, double share);

  /** The distance below which a search within a radius misses no target. */
  double certainUpTo(double radius);
}
