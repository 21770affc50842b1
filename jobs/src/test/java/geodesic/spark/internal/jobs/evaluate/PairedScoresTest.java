package geodesic.spark.internal.jobs.evaluate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PairedScoresTest {
  /** A method that gets the first so many of 1,000 cases right. */
  private static double[] right(int count) {
    return IntStream.range(0, 1000).mapToDouble(i -> i < count ? 1 : 0).toArray();
  }

  private static String advice(int rival, int ours) {
    PairedScores scores = new PairedScores();
    scores.addRival("plain", right(500));
    scores.addRival("rival", right(rival));
    scores.addOurs("ours", right(ours));
    return scores.compare("task", "title", "Use plain.").advice();
  }

  @Test
  void oursIsRecommendedOnlyWhereItClearlyBeatsEveryRival() {
    assertThat(advice(600, 700))
        .isEqualTo("Use ours: it gains 20.0 points, and 10.0 points over rival.");
    assertThat(advice(700, 703)).startsWith("Use rival: it gains 20.0 points, and no method");
    // Ours leads the plainest clearly, but not a rival that is itself too close to be chosen.
    assertThat(advice(504, 508)).isEqualTo("Use plain.");
  }
}
