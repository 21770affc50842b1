package geodesic.spark.internal.io;

import geodesic.BadInputException;
import geodesic.spark.internal.cluster.Transfers;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Looks through files: in this JVM while that is quicker than a Spark job, else on the cluster. */
public final class Workers {
  /** About a second of parsing. */
  static final long LOCAL_BYTES = 64 << 20;

  /** What opening a file costs, in bytes that could be parsed meanwhile. */
  public static final long OPEN_BYTES = 16 << 10;

  /** A smaller part is parsed in less time than its task takes to start. */
  private static final long SMALLEST_PART_BYTES = 1 << 20;

  /** The largest part over the smallest. It keeps a task to about a second of parsing. */
  private static final long LARGEST_PART_FACTOR = 64;

  /** Several parts for each core, so that none waits long for the last. */
  private static final long PARTS_PER_CORE = 4;

  /** What a look at the start of a local file costs, in bytes that could be parsed meanwhile. */
  private static final long LOCAL_PEEK_BYTES = 1 << 18;

  /** The same for a remote file, which takes a round trip to open. */
  private static final long REMOTE_PEEK_BYTES = 1 << 21;

  /** Work on one item. */
  public interface Task<T, R> extends Serializable {
    R run(Storage storage, T item);
  }

  private final Storage storage;
  private final @Nullable JavaSparkContext spark;
  private final long localBytes;
  private final long smallestPart;
  private final int cores;

  Workers(
      Storage storage,
      @Nullable JavaSparkContext spark,
      long localBytes,
      long smallestPart,
      int cores) {
    this.cores = cores;
    this.storage = storage;
    this.spark = spark;
    this.localBytes = localBytes;
    this.smallestPart = smallestPart;
  }

  public static Workers of(SparkSession session) {
    return of(session, session.sparkContext().defaultParallelism());
  }

  /** Workers that split an input as they would on so many cores, whatever the cluster has. */
  public static Workers of(SparkSession session, int cores) {
    JavaSparkContext spark = JavaSparkContext.fromSparkContext(session.sparkContext());
    return new Workers(
        new Storage(spark.hadoopConfiguration()), spark, LOCAL_BYTES, SMALLEST_PART_BYTES, cores);
  }

  public Storage storage() {
    return storage;
  }

  public int cores() {
    return cores;
  }

  /** The size of a part that gives every core a few parts of an input of this size. */
  public long partBytes(long bytes) {
    return Math.max(
        smallestPart,
        Math.min(smallestPart * LARGEST_PART_FACTOR, bytes / (PARTS_PER_CORE * cores) + 1));
  }

  public boolean isSmall(long bytes) {
    return bytes <= localBytes;
  }

  /** What it costs to look at the start of each file. A remote file takes far longer to open. */
  public static long peekCost(List<InputFile> files) {
    return files.stream()
        .mapToLong(file -> file.path().startsWith("file:") ? LOCAL_PEEK_BYTES : REMOTE_PEEK_BYTES)
        .sum();
  }

  /** The results in the items' order. {@code bytes} is the size of the whole work. */
  public <T, R> List<R> map(List<T> items, long bytes, Task<T, R> task) {
    Storage files = storage;
    Task<T, Outcome<R>> guarded =
        (at, item) -> {
          try {
            return new Outcome<>(task.run(at, item), null);
          } catch (BadInputException e) {
            return new Outcome<>(null, e.getMessage());
          }
        };
    List<Outcome<R>> outcomes =
        spark == null || isSmall(bytes) || items.size() < 2
            ? items.parallelStream().map(item -> guarded.run(files, item)).toList()
            : Transfers.collect(
                Transfers.parallelize(spark.sc(), items, slices(items.size(), bytes))
                    .map(item -> guarded.run(files, item)));
    return outcomes.stream().map(Outcome::get).toList();
  }

  /** How many tasks share these items. */
  public int slices(int items, long bytes) {
    return (int) Math.max(1, Math.min(items, bytes / partBytes(bytes) + 1));
  }

  /** Carries a mistake home as a value, so that the first is reported and no task is retried. */
  private record Outcome<R>(@Nullable R result, @Nullable String mistake) implements Serializable {
    R get() {
      if (result == null) {
        throw new BadInputException(String.valueOf(mistake));
      }
      return result;
    }
  }
}
