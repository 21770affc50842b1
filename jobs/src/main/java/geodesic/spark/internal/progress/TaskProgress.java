package geodesic.spark.internal.progress;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.AccumulableInfo;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorMetricsUpdate;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.LongAccumulator;

/**
 * Feeds a {@link Progress} from running tasks. Tasks add to {@link #counter()}, and the executors'
 * heartbeats bring their counts to the driver long before the tasks end.
 */
public final class TaskProgress implements AutoCloseable {
  private final SparkContext context;
  private final Progress progress;
  private final LongAccumulator counter;
  private final SparkListener listener = new Listener();

  private TaskProgress(SparkContext context, Progress progress) {
    this.context = context;
    this.progress = progress;
    this.counter = context.longAccumulator();
  }

  /** Starts to listen. Closing the result closes the progress too. */
  public static TaskProgress track(SparkSession spark, Progress progress) {
    TaskProgress tracker = new TaskProgress(spark.sparkContext(), progress);
    tracker.context.addSparkListener(tracker.listener);
    return tracker;
  }

  /** What tasks add their finished units to. Capture it, not this object, in a task's closure. */
  public LongAccumulator counter() {
    return counter;
  }

  @Override
  public void close() {
    context.removeSparkListener(listener);
    progress.close();
  }

  /** Spark calls a listener from one thread. */
  private final class Listener extends SparkListener {
    private final Map<Long, Long> running = new HashMap<>();
    private long ended;

    @Override
    public void onTaskStart(SparkListenerTaskStart event) {
      running.put(event.taskInfo().taskId(), 0L);
    }

    @Override
    public void onTaskEnd(SparkListenerTaskEnd event) {
      running.remove(event.taskInfo().taskId());
      ended = counter.sum();
      report();
    }

    // The event's accessor returns a Seq, which is another class in Scala 2.12 than in 2.13. Its
    // second field, read as a product, links against both: (task, stage, attempt, accumulators).
    @Override
    public void onExecutorMetricsUpdate(SparkListenerExecutorMetricsUpdate event) {
      var tasks = ((scala.collection.Iterable<?>) event.productElement(1)).iterator();
      while (tasks.hasNext()) {
        var task = (scala.Product) tasks.next();
        var updates = ((scala.collection.Iterable<?>) task.productElement(3)).iterator();
        while (updates.hasNext()) {
          AccumulableInfo update = (AccumulableInfo) updates.next();
          if (update.id() == counter.id() && update.update().isDefined()) {
            running.replace((Long) task.productElement(0), (Long) update.update().get());
          }
        }
      }
      report();
    }

    private void report() {
      progress.advanceTo(ended + running.values().stream().mapToLong(Long::longValue).sum());
    }
  }
}
