package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.io.Serializable;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The chunks of a {@link VertexTable}. It is broadcast, and nothing is shuffled. */
final class VertexRows extends EntryRows {
  private static final int ROWS_TOGETHER = 1 << 14;

  /** The heap that Dijkstra's search takes for each vertex. */
  private static final int SEARCH_BYTES = 32;

  private final Work work;

  /**
   * What the tasks do.
   *
   * @param k the rows for each source, or 0 for all pairs
   */
  private record Work(Broadcast<VertexTable> shared, int k, int chunks) implements Serializable {
    ChunkEntries entries(int chunk, Tally tally) {
      VertexTable table = shared.value();
      Iterator<EntryBatch> batches = k > 0 ? nearest(table, chunk) : pairs(table, chunk);
      return new ChunkEntries(
          table.sources().ids(),
          table.targets().ids(),
          false,
          k,
          IteratorUtils.transformedIterator(batches, batch -> batch.countedIn(tally)));
    }

    /** A chunk's sources lie close together, so its searches share the processor's cache. */
    private Iterator<EntryBatch> nearest(VertexTable table, int chunk) {
      int from = (int) ((long) chunk * table.sources().size() / chunks);
      int to = (int) ((chunk + 1L) * table.sources().size() / chunks);
      int batch = Math.max(1, ROWS_TOGETHER / k);
      return IntStream.iterate(from, first -> first < to, first -> first + batch)
          .mapToObj(first -> table.nearest(first, Math.min(to, first + batch), k))
          .iterator();
    }

    /** The searches are dealt to the chunks in turn, since those of low ids have the most pairs. */
    private Iterator<EntryBatch> pairs(VertexTable table, int chunk) {
      return new LazyIteratorChain<>() {
        @Override
        protected @Nullable Iterator<EntryBatch> nextIterator(int count) {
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
  JavaRDD<ChunkEntries> entries(Wave wave, Tally tally) {
    Work own = work;
    return wave.tasks(spark).map(chunk -> own.entries(chunk, tally));
  }

  @Override
  public Footprint footprint() {
    return new Footprint(0, (double) SEARCH_BYTES * work.shared.value().routes().pieces().length);
  }
}
