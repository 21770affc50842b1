package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Scalars;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.RowCost;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;

/** What a table will take, from a trial of a few seconds on the points that are broadcast. */
final class Forecast {
  private static final double TRIAL_SECONDS = 4;

  /** The trial of a small table ends after this share of it. */
  private static final double TRIAL_SHARE = 0.05;

  private static final int MOST_TRIAL_TASKS = 8;

  /**
   * What handing a row to Parquet adds to its time, and the same where whole columns are written.
   */
  private static final double WRITING_SECONDS = 1.5e-6;

  private static final double COLUMN_SECONDS = 5e-8;

  /** A second's rows show their size well enough. */
  private static final double SIZING_SECONDS = 1;

  /**
   * A trial takes so many batches in a row from each random place, since points are located a run
   * at a time.
   */
  private static final int BATCHES_IN_A_ROW = 16;

  private Forecast() {}

  static RowCost cost(TablePlan plan) {
    double seconds = coreSeconds(plan) / (double) plan.count();
    TablePoints known = plan.shared().value();
    double rows =
        (double) known.sources.size()
            * (plan.work().k() > 0 ? plan.work().k() : known.targets.size());
    int chunks =
        (int)
            Scalars.clamp(
                rows * seconds / SIZING_SECONDS,
                1,
                plan.work().k() > 0 ? known.sources.size() : Integer.MAX_VALUE);
    Wave first = new Wave(chunks, new int[] {0});
    return RowCost.of(
        new GridRows(plan.ofSamples(), chunks)
            .files(first, Tally.unseen(plan.spark().sparkContext())),
        seconds);
  }

  /** The time of all cores together. */
  static double coreSeconds(TablePlan plan) {
    SparkContext context = plan.spark().sparkContext();
    int tasks = Math.min(context.defaultParallelism(), MOST_TRIAL_TASKS);
    SharedTable shared = plan.shared();
    TableWork work = plan.work();
    Tally unseen = Tally.unseen(context);
    double steps = steps(plan);
    boolean areWhole = plan.sources().isWhole();
    JavaRDD<Double> trials =
        Wave.all(tasks)
            .tasks(plan.spark())
            .map(
                task -> {
                  // Sources that are shuffled come to their task with nothing worked out.
                  PointBlock sources =
                      areWhole
                          ? shared.sources().value()
                          : new PointBlock(shared.sources().value().set, null);
                  return trial(
                      work.steps(shared.of(sources, shared.targets().value()), unseen),
                      task,
                      TRIAL_SHARE * steps / tasks);
                });
    double each = Transfers.reduce(trials, Double::sum) / tasks;
    return each * steps
        + (double) plan.count() * (plan.writesColumns() ? COLUMN_SECONDS : WRITING_SECONDS);
  }

  /**
   * A search by blocks takes each source twice, and locating a target costs about as much as that.
   */
  private static double steps(TablePlan plan) {
    if (plan.work().k() == 0) {
      return (double) plan.count();
    }
    double sources = (double) plan.sources().count();
    boolean locatesTargets = plan.work().areRoutes() && !plan.shared().isOneSet();
    return plan.searchesBlocks()
        ? 2 * sources + (locatesTargets ? (double) plan.targets().count() : 0)
        : sources;
  }

  /** The seconds for each step. The first half of the trial only warms the JVM up. */
  private static double trial(TableWork.Steps steps, int seed, double mostSteps) {
    SplittableRandom random = new SplittableRandom(seed);
    long size = Math.min(steps.count(), steps.batch());
    List<Long> times = new ArrayList<>(List.of(System.nanoTime()));
    long first = 0;
    do {
      boolean jumps = times.size() % BATCHES_IN_A_ROW == 1 || first + 2 * size > steps.count();
      first = jumps ? random.nextLong(steps.count() - size + 1) : first + size;
      List<Row> unused = steps.rows().apply(first, first + size);
      times.add(System.nanoTime());
    } while (times.size() < 3
        || ((times.get(times.size() - 1) - times.get(1)) / 1e9 < TRIAL_SECONDS
            && (double) (times.size() * size) < mostSteps));
    int last = times.size() - 1;
    return (times.get(last) - times.get(last / 2)) / 1e9 / (double) ((last - last / 2) * size);
  }
}
