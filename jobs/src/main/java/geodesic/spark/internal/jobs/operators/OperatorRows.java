package geodesic.spark.internal.jobs.operators;

import geodesic.solver.Status;
import geodesic.spark.internal.jobs.operators.Operator.Answer;
import geodesic.spark.internal.jobs.table.Request;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Tally;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Row;

/**
 * Answers batches of requests with rows of an operator's table.
 *
 * @param ids how many of a request's cells stand before the answer
 * @param origins one for each of a request's vectors
 */
record OperatorRows(Operator operator, int ids, List<Origin> origins) implements Serializable {
  /** The cell with a vector's id, and the words before that id if no row has it. */
  record Origin(int cell, String absence) implements Serializable {}

  List<Row> of(List<Request> batch, SharedSolvers solvers, Tally tally) {
    List<Request> known = batch.stream().filter(request -> request.unknown() < 0).toList();
    double[][][] vectors = new double[origins.size()][][];
    Arrays.setAll(
        vectors, n -> known.stream().map(request -> request.vectors()[n]).toArray(double[][]::new));
    Iterator<Answer> answers =
        operator.apply(solvers.calculus(), solvers.geometry().scaling(), vectors).iterator();
    List<Row> rows = new ArrayList<>();
    for (Request request : batch) {
      Answer answer = request.unknown() < 0 ? answers.next() : unknown(request);
      tally.add(answer.status(), answer.isRemarkable());
      List<Object> cells =
          new ArrayList<>(Arrays.asList(answer.status().label(), answer.message()));
      cells.addAll(answer.values());
      rows.add(ResultRows.row(request, ids, cells.toArray()));
    }
    return rows;
  }

  private Answer unknown(Request request) {
    Origin origin = origins.get(request.unknown());
    String message = origin.absence + " " + request.cells()[origin.cell];
    List<?> nulls = Collections.nCopies(operator.columns().length() - 2, null);
    return new Answer(Status.INVALID, message, false, nulls);
  }
}
