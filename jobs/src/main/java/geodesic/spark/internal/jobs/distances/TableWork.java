package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.io.output.ChunkContent;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.jobs.table.Tally;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * What a task of a table does.
 *
 * @param k the rows for each source, or 0 for all pairs
 * @param candidates the most targets that are measured for one source's k rows
 */
record TableWork(
    Broadcast<TablePoints> table,
    DistanceMethod method,
    Correction correction,
    int k,
    int candidates,
    boolean areEstimates)
    implements Ranges.Work {
  @Override
  public BiFunction<Long, Long, List<Row>> start(Tally tally) {
    return k > 0
        ? new Neighbours(table.value(), distances(tally), k, candidates, areEstimates, tally)::rows
        : allPairs(tally)::rows;
  }

  /** The chunks of a table of all pairs, with the same rows as the ranges give. */
  JavaRDD<ChunkContent> files(
      SparkSession spark, Ranges ranges, int chunks, StructType schema, Tally tally) {
    return Ranges.tasks(spark, chunks)
        .map(
            chunk ->
                file ->
                    new DistanceFile(table.value(), schema, areEstimates)
                        .write(file, ranges.batches(chunk, chunks, allPairs(tally)::entries)));
  }

  private AllPairs allPairs(Tally tally) {
    return new AllPairs(table.value(), distances(tally), areEstimates, tally);
  }

  private PairDistances distances(Tally tally) {
    tally.startTask();
    return method.of(table.value(), correction);
  }
}
