package geodesic.spark.internal.io.output;

import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.spark.internal.cluster.Transfers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/**
 * A table in which each task publishes one whole Parquet file, under a name that follows from its
 * partition. A task that runs twice finds the name taken, and a run that ends early leaves only
 * whole chunks. So nothing is written twice, and nothing finished is lost.
 */
public final class Chunks {
  static final String PREFIX = "part-";

  private static final Pattern NAME = Pattern.compile(PREFIX + "000-\\d{7}-(\\w+)\\.parquet");
  private static final int READERS = 16;

  private final SparkSession spark;
  private final Configuration hadoop;
  private final Path folder;
  private final String token;
  private final Path lease;

  /** The rows in each whole chunk, by its name. */
  private final Map<String, Long> kept = new TreeMap<>();

  /** Finds the chunks that are there, and removes any that is not whole or not of this output. */
  Chunks(SparkSession spark, Configuration hadoop, Path folder, String token, Path lease) {
    this.spark = spark;
    this.hadoop = hadoop;
    this.folder = folder;
    this.token = token;
    this.lease = lease;
    List<FileStatus> found =
        parts().stream().filter(part -> isOurs(part.getPath().getName())).toList();
    List<Long> rows = rows(found);
    for (int i = 0; i < found.size(); i++) {
      if (rows.get(i) >= 0) {
        kept.put(found.get(i).getPath().getName(), rows.get(i));
      }
    }
    keepOnly(kept.keySet());
  }

  /** The number of chunks that an earlier run left. */
  public int keptChunks() {
    return kept.size();
  }

  /** The number of rows in them. */
  public long keptRows() {
    return kept.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Those rows. There must be a chunk. */
  public Dataset<Row> kept() {
    return spark
        .read()
        .parquet(
            kept.keySet().stream()
                .map(name -> HadoopFiles.literal(new Path(folder, name).toString()))
                .toArray(String[]::new));
  }

  /**
   * Writes those partitions of a table that no earlier run wrote.
   *
   * @param all has one chunk in each partition, with the same rows in whatever run it is made
   * @param expected the rows of the whole table
   */
  public void complete(JavaRDD<ChunkContent> all, long expected) {
    complete(
        all.getNumPartitions(),
        Integer.MAX_VALUE,
        numbers -> Transfers.only(all, numbers),
        expected);
  }

  /**
   * Writes those of so many chunks that no earlier run wrote, in {@link Waves}.
   *
   * @param contents for some chunks by their rising numbers, an RDD with one partition for each
   */
  public void complete(
      int count, int waveSize, Function<int[], JavaRDD<ChunkContent>> contents, long expected) {
    ChunkWriter writer = ChunkWriter.of(spark, folder, lease);
    String pattern = PREFIX + "000-%07d-" + token + ".parquet";
    int[] missing =
        IntStream.range(0, count)
            .filter(index -> !kept.containsKey(name(pattern, index)))
            .toArray();
    long written =
        Waves.write(
            spark.sparkContext(),
            missing,
            waveSize,
            contents,
            (chunk, content) -> writer.write(name(pattern, chunk), content));
    Set<String> whole = new HashSet<>(kept.keySet());
    Arrays.stream(missing).forEach(index -> whole.add(name(pattern, index)));
    keepOnly(whole);
    seal(keptRows() + written, expected);
  }

  /** Writes a whole table in one action under Spark's committer, so none of it can be resumed. */
  void commit(Dataset<Row> table, long expected) {
    Lease.requireHeld(hadoop, lease);
    // Appending keeps the folder's marker. Dictionaries only cost time on coordinates.
    table
        .write()
        .mode(SaveMode.Append)
        .option("parquet.enable.dictionary", false)
        .option("mapreduce.fileoutputcommitter.marksuccessfuljobs", false)
        .parquet(folder.toString());
    seal(rows(parts()).stream().mapToLong(Long::longValue).sum(), expected);
  }

  /** No chunk of a table with the wrong number of rows can be trusted, so none is kept. */
  private void seal(long rows, long expected) {
    if (rows != expected) {
      keepOnly(Set.of());
      throw new SystemFailure(
          ("%s came to %d rows where %d were due, so they were removed. If an input changed"
                  + " meanwhile, run the command again; if not, this is a bug.")
              .formatted(HadoopFiles.display(folder), rows, expected),
          null);
    }
    HadoopFiles.write(hadoop, new Path(folder, "_SUCCESS"), new byte[0]);
  }

  private static String name(String pattern, int index) {
    return String.format(Locale.ROOT, pattern, index);
  }

  private boolean isOurs(String name) {
    Matcher parts = NAME.matcher(name);
    return parts.matches() && parts.group(1).equals(token);
  }

  private List<Long> rows(List<FileStatus> chunks) {
    ForkJoinPool pool = new ForkJoinPool(READERS);
    try {
      return pool.submit(() -> chunks.parallelStream().map(this::rows).toList()).join();
    } finally {
      pool.shutdown();
    }
  }

  /** A chunk's rows; -1 if it is cut short, as a power cut may leave it. */
  private long rows(FileStatus chunk) {
    try (var reader = ParquetFileReader.open(HadoopInputFile.fromStatus(chunk, hadoop))) {
      return reader.getRecordCount();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + HadoopFiles.display(chunk.getPath()), e);
    } catch (RuntimeException e) {
      if (!String.valueOf(e.getMessage()).contains("is not a Parquet file")) {
        throw e;
      }
      return -1;
    }
  }

  private List<FileStatus> parts() {
    return HadoopFiles.list(hadoop, folder).stream()
        .filter(entry -> entry.getPath().getName().startsWith(PREFIX))
        .toList();
  }

  private void keepOnly(Set<String> names) {
    Lease.requireHeld(hadoop, lease);
    Set<String> absent = new TreeSet<>(names);
    List<Path> strays = new ArrayList<>();
    for (FileStatus part : parts()) {
      if (!absent.remove(part.getPath().getName())) {
        strays.add(part.getPath());
      }
    }
    HadoopFiles.deleteAll(hadoop, strays);
    if (!absent.isEmpty()) {
      throw new BadInputException(
          ("%d chunk(s) were written but are not in %s. On a cluster the output must be storage"
                  + " that all machines share, such as s3a:// or hdfs://.")
              .formatted(absent.size(), HadoopFiles.display(folder)));
    }
  }
}
