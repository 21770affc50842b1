package geodesic.spark.internal.jobs.distances;

import geodesic.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * What kind of table is wanted.
 *
 * @param topK how many neighbours each source gets; null for all pairs
 * @param mostCandidates the most pairs that are tried for a source's neighbours; null for the usual
 * @param fast whether distances are estimated from routes
 */
public record DistanceOptions(
    @Nullable Integer topK, @Nullable Integer mostCandidates, boolean fast, long seed) {
  /** Refuses values out of range. */
  public DistanceOptions {
    if (topK != null && (topK < 1 || topK > 1_000_000)) {
      throw new BadInputException("--top-k must be from 1 to 1000000, not " + topK + ".");
    }
    if (mostCandidates != null && (topK == null || mostCandidates < topK)) {
      throw new BadInputException("--max-candidates needs --top-k, and must be at least as large.");
    }
  }

  int candidatesFor(int neighbours) {
    return mostCandidates != null ? mostCandidates : 10 * neighbours + 100;
  }
}
