package geodesic.spark.internal.jobs.distances;

import java.util.Iterator;
import java.util.List;

/** Measures pairs that are given as indexes into the sources and the targets. */
interface PairDistances {
  /** A target, and a lower bound on its distance from the source. */
  record Candidate(int target, double bound) {}

  /** An entry for each pair. It does not depend on the other pairs. */
  List<Distance> measure(int[] sources, int[] targets);

  /** Whether each source with an index in [from, to) is finite and on the data. */
  boolean[] areUsable(int from, int to);

  /**
   * Targets within a radius of a finite source, by increasing bound. They include its {@code
   * wanted} nearest, or else number at least {@code most}.
   */
  Iterator<Candidate> candidates(int source, int wanted, int most, double radius);

  /**
   * The radius within which a larger set has to be searched, when these targets are a random {@code
   * share} of it. It is infinite if the sample is too small to tell.
   */
  double radius(int source, int wanted, int most, double share);

  /** The distance below which a search within a radius misses no target. */
  double certainUpTo(double radius);
}
