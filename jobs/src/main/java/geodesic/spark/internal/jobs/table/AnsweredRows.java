package geodesic.spark.internal.jobs.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StructType;

/** A table with one row for each request. Each task streams batches of them through the solvers. */
public final class AnsweredRows extends TableRows {
  private final Requests requests;
  private final Broadcast<SharedSolvers> solvers;
  private final Answers answers;

  /** What a task makes of a batch of requests. */
  public interface Answers extends Serializable {
    List<Row> of(List<Request> batch, SharedSolvers solvers, Tally tally);
  }

  public AnsweredRows(
      SparkSession spark,
      int chunks,
      StructType schema,
      Requests requests,
      SharedSolvers solvers,
      Answers answers) {
    super(spark, chunks, schema);
    this.requests = requests;
    this.solvers = solvers.broadcast(spark);
    this.answers = answers;
  }

  @Override
  public JavaRDD<Row> rows(Wave wave, Tally tally) {
    Broadcast<SharedSolvers> shared = solvers;
    Answers answering = answers;
    int size = Batches.size(shared.value().numbersPerPath());
    return requests
        .of(wave)
        .mapPartitions(
            part -> {
              tally.startTask();
              return new Batches<>(
                  part, size, request -> 1, batch -> answering.of(batch, shared.value(), tally));
            });
  }

  /** An array that travels along is in one of Scala's collections. */
  @Override
  protected boolean hasPlainCells() {
    return Arrays.stream(requests.cells().fields())
        .noneMatch(field -> field.dataType() instanceof ArrayType);
  }

  @Override
  public Footprint footprint() {
    return requests.footprint(chunks());
  }
}
