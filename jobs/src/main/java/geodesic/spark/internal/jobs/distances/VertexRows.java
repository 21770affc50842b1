package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ChunkContent;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The chunks of a {@link VertexTable}. It is broadcast, and nothing is shuffled. */
final class VertexRows extends TableRows {
  private static final int ROWS_TOGETHER = 1 << 14;

  /** What a search takes for each vertex. */
  private static final int SEARCH_BYTES = 32;

  private final Work work;

  /**
   * What the tasks do.
   *
   * @param k the rows for each source, or 0 for all pairs
   */
  private record Work(Broadcast<VertexTable> shared, int k, int chunks) implements Serializable {
    Iterator<AllPairs.Entries> entries(int chunk, Tally tally) {
      VertexTable table = shared.value();
      return IteratorUtils.transformedIterator(
          k > 0 ? nearest(table, chunk) : pairs(table, chunk), some -> some.countedIn(tally));
    }

    /** A chunk's sources lie close together, so its searches share the processor's cache. */
    private Iterator<AllPairs.Entries> nearest(VertexTable table, int chunk) {
      int from = (int) ((long) chunk * table.sources().size() / chunks);
      int to = (int) ((chunk + 1L) * table.sources().size() / chunks);
      int batch = Math.max(1, ROWS_TOGETHER / k);
      return IntStream.iterate(from, first -> first < to, first -> first + batch)
          .mapToObj(first -> table.nearest(first, Math.min(to, first + batch), k))
          .iterator();
    }

    private Iterator<AllPairs.Entries> pairs(VertexTable table, int chunk) {
      return new LazyIteratorChain<>() {
        @Override
        protected @Nullable Iterator<AllPairs.Entries> nextIterator(int count) {
          long end = chunk + (count - 1L) * chunks;
          return end < searches(table, 0) ? table.pairsOf((int) end) : null;
        }
      };
    }
  }

  VertexRows(SparkSession spark, VertexTable table, int k, int chunks, StructType schema) {
    super(spark, Math.min(chunks, searches(table, k)), schema);
    work = new Work(Transfers.broadcast(spark.sparkContext(), table), k, chunks());
  }

  private static int searches(VertexTable table, int k) {
    return (k == 0 && table.searchesFromTargets() ? table.targets() : table.sources()).size();
  }

  @Override
  public JavaRDD<Row> rows(Wave wave, Tally tally) {
    Work own = work;
    return wave.tasks(spark)
        .flatMap(
            chunk ->
                Batches.each(
                    own.entries(chunk, tally), some -> rows(own.shared.value(), some, own.k)));
  }

  private static List<Row> rows(VertexTable table, AllPairs.Entries entries, int k) {
    return IntStream.range(0, entries.sources().length)
        .mapToObj(
            n ->
                entries
                    .measures()
                    .get(n)
                    .row(
                        table.sources().ids().get(entries.sources()[n]),
                        table.targets().ids().get(entries.targets()[n]),
                        false,
                        k == 0 ? 0 : 1 + n % k))
        .toList();
  }

  @Override
  public JavaRDD<ChunkContent> files(Wave wave, Tally tally) {
    if (!DistanceFile.suits(schema)) {
      return super.files(wave, tally);
    }
    Work own = work;
    StructType columns = schema;
    return wave.tasks(spark)
        .map(
            chunk ->
                file -> {
                  VertexTable table = own.shared.value();
                  return new DistanceFile(
                          table.sources().ids(), table.targets().ids(), columns, false, own.k)
                      .write(file, own.entries(chunk, tally));
                });
  }

  @Override
  public Footprint footprint() {
    return new Footprint(0, (double) SEARCH_BYTES * work.shared.value().routes().pieces().length);
  }
}
