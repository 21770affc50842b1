package geodesic.spark.internal.jobs.table;

import geodesic.internal.network.Kernels;
import geodesic.solver.Status;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.SparkContext;
import org.apache.spark.util.CollectionAccumulator;
import org.apache.spark.util.LongAccumulator;

/** What the tasks count as they write. Spark adds each finished task's counts once. */
public final class Tally implements Serializable {
  private static final long serialVersionUID = 1L;

  private final LongAccumulator progress;
  private final EnumMap<Status, LongAccumulator> statuses = new EnumMap<>(Status.class);
  private final LongAccumulator remarkable;
  private final CollectionAccumulator<String> kernels;

  /** Also adds each row to a counter of progress. */
  public Tally(SparkContext context, LongAccumulator progress) {
    this.progress = progress;
    for (Status status : Status.values()) {
      statuses.put(status, context.longAccumulator());
    }
    remarkable = context.longAccumulator();
    kernels = context.collectionAccumulator();
  }

  /** A tally that no one reads. */
  public static Tally unseen(SparkContext context) {
    return new Tally(context, context.longAccumulator());
  }

  /** Notes the kernel that this executor uses. */
  public void startTask() {
    kernels.add(Kernels.description());
  }

  /** Counts a row, and whether it is one that the summary remarks on. */
  public void add(Status status, boolean isRemarkable) {
    progress.add(1L);
    counter(status).add(1L);
    if (isRemarkable) {
      remarkable.add(1L);
    }
  }

  /** Counts rows of one status that the summary does not remark on. */
  public void addPlain(Status status, long rows) {
    progress.add(rows);
    counter(status).add(rows);
  }

  /** Counts rows that an earlier run wrote. */
  void addKept(String status, long rows) {
    counter(Status.valueOf(status.toUpperCase(Locale.ROOT))).add(rows);
  }

  /** The number of rows with each status that occurred. */
  public Map<String, Long> byStatus() {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (Status status : Status.values()) {
      if (count(status) > 0) {
        counts.put(status.label(), count(status));
      }
    }
    return counts;
  }

  private LongAccumulator counter(Status status) {
    return Objects.requireNonNull(statuses.get(status));
  }

  /** The number of rows with a status. */
  public long count(Status status) {
    return counter(status).sum();
  }

  /** The number of rows that the summary remarks on. */
  public long remarkable() {
    return remarkable.sum();
  }

  /** The kernels that the executors used. */
  public Set<String> kernels() {
    return new TreeSet<>(kernels.value());
  }
}
