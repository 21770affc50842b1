package geodesic.spark.internal.jobs.distances;

import geodesic.BadInputException;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Cached;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.BroadcastLimit;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.Lookup;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** A table of distances whose rows also have some columns of their sources and of their targets. */
final class CarriedRows extends TableRows {
  /** About the heap that an entry of a map takes beside its text. */
  private static final long ENTRY_BYTES = 120;

  /** The positions of the ids in a row. */
  private static final int SOURCE = 0;

  private static final int TARGET = 1;

  private final TableRows distances;
  private final long count;
  private final End source;
  private final End target;

  /** The distances of the current wave, where a lookup reads them more than once. */
  private @Nullable Cached<Row> held;

  /** The chosen columns of one table of points, by id. */
  private record End(List<StructField> fields, Lookup<Object[]> cells, boolean isBroadcast) {
    static End of(PointTable table, List<String> names, String what) {
      Dataset<Row> rows = table.rows();
      Column[] all = Columns.all(rows);
      Stream<Column> chosen =
          names.stream().map(name -> all[Columns.find(rows, name, "--carry", what)]);
      Dataset<Row> kept =
          rows.select(Stream.concat(Stream.of(all[0]), chosen).toArray(Column[]::new));
      JavaPairRDD<String, Object[]> cells =
          kept.javaRDD()
              .mapToPair(
                  row ->
                      new Tuple2<>(
                          row.get(0).toString(),
                          IntStream.range(1, row.size()).mapToObj(row::get).toArray()));
      long bytes =
          Transfers.aggregate(
              cells.values(),
              0L,
              (sum, row) -> sum + Arrays.stream(row).mapToLong(CarriedRows::bytes).sum(),
              Long::sum);
      boolean fits =
          bytes + ENTRY_BYTES * table.count() <= BroadcastLimit.of(rows.sparkSession()).bytes();
      return new End(
          Arrays.stream(kept.schema().fields()).skip(1).toList(),
          new Lookup<>(cells, table.count(), 1 + bytes / table.count(), fits),
          fits);
    }
  }

  private CarriedRows(SparkSession spark, TableRows distances, long count, End source, End target) {
    super(spark, distances.chunks(), schema(distances.schema(), source, target));
    this.distances = distances;
    this.count = count;
    this.source = source;
    this.target = target;
  }

  /**
   * The same job with the named columns. It reads them once, to learn their size.
   *
   * @param targets null for a table of one set
   */
  static Job add(Job job, PointTable sources, @Nullable PointTable targets, List<String> names) {
    if (names.isEmpty()) {
      return job;
    }
    if (names.stream().map(Candidate::key).distinct().count() < names.size()) {
      throw new BadInputException("--carry names a column twice: " + Wording.list(names) + ".");
    }
    // Queries often lack the labels of their targets, so a column need only be in one of the two.
    PointTable to = targets == null ? sources : targets;
    End source =
        End.of(
            sources,
            names.stream().filter(name -> has(sources, name) || !has(to, name)).toList(),
            "points");
    End target =
        targets == null
            ? source
            : End.of(to, names.stream().filter(name -> has(to, name)).toList(), "targets");
    SparkSession spark = sources.rows().sparkSession();
    return new Job(
        job.unit(),
        job.count(),
        job.chunks(),
        chunks -> new CarriedRows(spark, job.rows().apply(chunks), job.count(), source, target),
        job.skipped(),
        job.advice(),
        job.remark());
  }

  private static boolean has(PointTable table, String name) {
    return Arrays.stream(table.rows().columns()).anyMatch(name.strip()::equalsIgnoreCase);
  }

  private static long bytes(@Nullable Object cell) {
    return cell instanceof byte[] file
        ? file.length
        : (long) Character.BYTES * String.valueOf(cell).length();
  }

  private static StructType schema(StructType distances, End source, End target) {
    StructType columns = distances;
    for (StructField field : source.fields) {
      columns = columns.add("source_" + field.name(), field.dataType());
    }
    for (StructField field : target.fields) {
      columns = columns.add("target_" + field.name(), field.dataType());
    }
    return columns;
  }

  @Override
  public JavaRDD<Row> rows(Wave wave, Tally tally) {
    JavaRDD<Row> plain = distances.rows(wave, tally);
    if (!source.isBroadcast || !target.isBroadcast) {
      if (held != null) {
        held.close();
      }
      held = new Cached<>(plain);
      plain = held.rdd();
    }
    long keys = 1 + (long) (wave.share() * (double) count);
    JavaRDD<Row> withSources = append(plain, SOURCE, find(source, plain, SOURCE, keys));
    return append(withSources, TARGET, find(target, plain, TARGET, keys));
  }

  private static JavaRDD<Map<String, Object[]>> find(
      End end, JavaRDD<Row> rows, int column, long keys) {
    return end.cells.find(rows, row -> List.of(row.get(column).toString()).iterator(), keys);
  }

  private static JavaRDD<Row> append(
      JavaRDD<Row> rows, int column, JavaRDD<Map<String, Object[]>> found) {
    return rows.zipPartitions(
        found,
        (part, one) -> {
          Map<String, Object[]> cells = one.next();
          return Batches.each(
              part,
              row -> {
                Object[] own = IntStream.range(0, row.size()).mapToObj(row::get).toArray();
                return List.of(
                    RowFactory.create(
                        ArrayUtils.addAll(
                            own, Objects.requireNonNull(cells.get(row.get(column).toString())))));
              });
        });
  }

  @Override
  protected boolean hasPlainCells() {
    return false;
  }

  @Override
  public int waveSize() {
    return distances.waveSize();
  }

  @Override
  public Footprint footprint() {
    return distances
        .footprint()
        .plusShuffle(source.cells.shuffledBytes(count) + target.cells.shuffledBytes(count));
  }

  @Override
  public TableRows forTrial() {
    return distances.forTrial();
  }
}
