package geodesic.spark.internal.progress;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.TestSpark;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.api.java.function.ForeachFunction;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private static final long SECOND = 1_000_000_000L;

  private final StringWriter shown = new StringWriter();
  private final AtomicLong clock = new AtomicLong();

  private Feedback feedback(int columns) {
    return new Feedback(new PrintWriter(shown), columns, clock::get);
  }

  @Test
  void theRateAndTheTimeLeftLeaveStartUpOut() {
    Progress progress = feedback(80).progress("Solving", "pairs", 100_000);
    clock.set(30 * SECOND);
    progress.add(1000);
    clock.set(40 * SECOND);
    progress.detail("all fine");
    progress.add(9000);
    assertThat(shown.toString())
        .endsWith("\rSolving: 10% of 100,000 pairs, 900/s, 1 min 40 s left, all fine")
        .doesNotContain("\n");
  }

  @Test
  void oneReportGivesNoTimeLeft() {
    Progress progress = feedback(80).progress("Linking", "shards", 8);
    clock.set(12 * SECOND);
    progress.add(1);
    assertThat(shown.toString()).endsWith("\rLinking: 12% of 8 shards");
  }

  @Test
  void aNoteErasesTheLineWhichFitsTheTerminal() {
    Feedback feedback = feedback(8);
    feedback.progress("Encoding", "rows", Progress.UNKNOWN);
    feedback.note("Hello");
    assertThat(shown.toString()).isEqualToNormalizingNewlines("\rEncodin\r       \rHello\n");
  }

  @Test
  void aLogGetsFewLines() {
    try (Progress progress = feedback(0).progress("Training", "steps", 3600)) {
      for (int step = 0; step < 3600; step++) {
        clock.addAndGet(SECOND);
        progress.add(1);
      }
    }
    assertThat(shown.toString()).doesNotContain("\r");
    assertThat(shown.toString().lines()).hasSizeBetween(60, 80);
  }

  @Test
  void tasksFeedIt() throws Exception {
    var spark = TestSpark.session();
    Feedback feedback = new Feedback(new PrintWriter(shown), 80, () -> clock.addAndGet(SECOND));
    try (TaskProgress tasks = TaskProgress.track(spark, feedback.progress("Work", "rows", 50))) {
      LongAccumulator counter = tasks.counter();
      spark.range(0, 40, 1, 4).foreach((ForeachFunction<Long>) id -> counter.add(1));
      spark.sparkContext().listenerBus().waitUntilEmpty();
    }
    assertThat(shown.toString()).contains("Work: 80% of 50 rows").doesNotContain("100%");
  }
}
