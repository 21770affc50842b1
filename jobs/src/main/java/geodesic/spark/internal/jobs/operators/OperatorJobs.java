package geodesic.spark.internal.jobs.operators;

import static org.apache.spark.sql.functions.when;

import geodesic.BadInputException;
import geodesic.solver.Status;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.operators.OperatorRows.Origin;
import geodesic.spark.internal.jobs.solve.Ends;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.IdJoin;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.Request;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.jobs.table.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The jobs that give one row for each request. {@link IdJoin} says what is shuffled. */
public final class OperatorJobs {
  private static final String UNKNOWN =
      "name an unknown id or hold a value that is not finite. The message column says which.";
  private static final Map<Status, String> PAIR_ADVICE =
      Map.of(
          Status.INVALID,
          UNKNOWN,
          Status.OFF_MANIFOLD,
          "have a point " + Job.FAR,
          Status.UNREACHABLE,
          "have their ends in separate pieces of the data.",
          Status.NOT_CONVERGED,
          "did not converge. The message column says why.");
  private static final String ACROSS =
      "have a velocity that points well across the manifold. That part was removed.";
  private static final Origin SOURCE = new Origin(0, "no point has the source id");
  private static final Origin TARGET = new Origin(1, "no point has the target id");

  private final SharedCalculus calculus;
  private final PointTable points;
  private final IdJoin join;
  private final SparkSession spark;

  /** Jobs on some points. */
  public OperatorJobs(SharedCalculus calculus, PointTable points) {
    this(calculus, points, IdJoin.BROADCAST_BYTES);
  }

  OperatorJobs(SharedCalculus calculus, PointTable points, long broadcastBytes) {
    this.calculus = calculus;
    this.points = points;
    join = new IdJoin(broadcastBytes);
    spark = points.rows().sparkSession();
  }

  /** Each point's projection. */
  public Job project() {
    Dataset<Row> rows = vectorLast(points);
    int width = rows.columns().length - 1;
    return new Job(
        "projections",
        points.count(),
        tasks(points.count()),
        table(
            new OperatorRows(
                Operator.PROJECT, 1, List.of(new Origin(0, "no coordinates for the id"))),
            tasks -> join.requests(rows, width, List.of(), tasks),
            cells(rows, width),
            "point_"),
        Map.of("points", points.skipped()),
        Map.of(
            Status.INVALID, "are of points that are not finite.",
            Status.OFF_MANIFOLD, "are of points " + Job.FAR,
            Status.NOT_CONVERGED, "did not settle. A larger --sigma in training usually helps."),
        "");
  }

  /** One shot for each velocity, from the point with its id. An id may have many velocities. */
  public Job shoot(PointTable velocities) {
    requireFit(velocities);
    points.requireUniqueIds();
    Dataset<Row> rows = vectorLast(velocities);
    int width = rows.columns().length - 1;
    List<Origin> origins =
        List.of(new Origin(0, "no velocity has the id"), new Origin(0, "no point has the id"));
    return new Job(
        "shots",
        velocities.count(),
        tasks(velocities.count()),
        table(
            new OperatorRows(Operator.SHOOT, 1, origins),
            tasks -> join.requests(rows, width, List.of(new IdJoin.Key(0, points)), tasks),
            cells(rows, width),
            "velocity_"),
        Map.of("points", points.skipped(), "velocities", velocities.skipped()),
        Map.of(
            Status.INVALID, UNKNOWN,
            Status.OFF_MANIFOLD,
                "run off the edge of the data, or start far from it. The message column says which.",
            Status.NOT_CONVERGED, "could not be followed. The message column says why."),
        ACROSS);
  }

  /** The logarithm of each pair. */
  public Job log(Pairs pairs) {
    points.requireUniqueIds();
    Ends ends = new Ends(points, join.broadcastBytes());

    return new Job(
        "logarithms",
        pairs.count(),
        tasks(pairs.count()),
        table(
            new OperatorRows(Operator.LOG, 2, List.of(SOURCE, TARGET)),
            tasks -> ends.of(pairs, tasks),
            ends.columns(pairs),
            "pair_"),
        pairs.skippedWith(points),
        PAIR_ADVICE,
        "");
  }

  /** For each pair, the velocity with its source's id, carried to its target. */
  public Job transport(PairTable pairs, PointTable velocities) {
    requireFit(velocities);
    velocities.requireUniqueIds();
    return new Job(
        "transports",
        pairs.count(),
        tasks(pairs.count()),
        withThird(
            Operator.TRANSPORT,
            pairs.rows(),
            new IdJoin.Key(0, velocities),
            "no velocity has the source id"),
        Map.of(
            "points",
            points.skipped(),
            "pairs",
            pairs.skipped(),
            "velocities",
            velocities.skipped()),
        PAIR_ADVICE,
        ACROSS);
  }

  /**
   * For each pair, the point that is to its target as the one named in a column is to its source.
   */
  public Job analogies(PairTable pairs, String column) {
    int place = Columns.find(pairs.rows(), column, "--analogy", "pairs");
    Map<Status, String> advice = new HashMap<>(PAIR_ADVICE);
    advice.put(Status.OFF_MANIFOLD, "run off the edge of the data, or have a point far from it.");
    return new Job(
        "analogies",
        pairs.count(),
        tasks(pairs.count()),
        withThird(
            Operator.ANALOGY,
            withIdsAt(pairs.rows(), place),
            new IdJoin.Key(place, points),
            "no point has the " + column + " id"),
        Map.of("points", points.skipped(), "pairs", pairs.skipped()),
        advice,
        "");
  }

  /** pandas saves whole numbers as fractions if one is missing, and 7.0 must find the id 7. */
  private static Dataset<Row> withIdsAt(Dataset<Row> pairs, int place) {
    var type = pairs.schema().fields()[place].dataType();
    if (!type.equals(DataTypes.DoubleType) && !type.equals(DataTypes.FloatType)) {
      return pairs;
    }
    Column[] columns = Columns.all(pairs);
    Column number = columns[place];
    Column isWhole = number.mod(1).equalTo(0).and(number.between(-1e18, 1e18));
    columns[place] =
        when(isWhole, number.cast(DataTypes.LongType).cast(DataTypes.StringType))
            .otherwise(number.cast(DataTypes.StringType))
            .as(pairs.columns()[place]);
    return pairs.select(columns);
  }

  private IntFunction<Function<Tally, Dataset<Row>>> withThird(
      Operator operator, Dataset<Row> pairs, IdJoin.Key third, String absence) {
    points.requireUniqueIds();
    List<IdJoin.Key> keys = List.of(new IdJoin.Key(0, points), new IdJoin.Key(1, points), third);
    return table(
        new OperatorRows(operator, 2, List.of(SOURCE, TARGET, new Origin(third.column(), absence))),
        tasks -> join.requests(pairs, pairs.columns().length, keys, tasks),
        pairs.schema(),
        "pair_");
  }

  private void requireFit(PointTable velocities) {
    if (velocities.dimension() != points.dimension()) {
      throw new BadInputException(
          "The velocities have %d coordinates, but the points have %d. Name theirs with --velocity-columns."
              .formatted(velocities.dimension(), points.dimension()));
    }
  }

  private int tasks(long count) {
    return Batches.tasks(spark, count, calculus.numbersPerPath());
  }

  private static Dataset<Row> vectorLast(PointTable table) {
    List<Column> columns = new ArrayList<>(Arrays.asList(Columns.all(table.rows())));
    columns.add(columns.remove(1));
    return table.rows().select(columns.toArray(Column[]::new));
  }

  private static StructType cells(Dataset<Row> rows, int width) {
    StructField[] fields = rows.schema().fields();
    return new StructType(Arrays.copyOf(fields, width));
  }

  private IntFunction<Function<Tally, Dataset<Row>>> table(
      OperatorRows rows, IntFunction<JavaRDD<Request>> requests, StructType cells, String prefix) {
    StructType schema = ResultRows.schema(cells, rows.ids(), rows.operator().columns(), prefix);
    return tasks ->
        tally ->
            spark.createDataFrame(
                answers(
                    requests.apply(tasks),
                    rows,
                    calculus.broadcast(spark),
                    Batches.size(calculus.numbersPerPath()),
                    tally),
                schema);
  }

  private static JavaRDD<Row> answers(
      JavaRDD<Request> requests,
      OperatorRows rows,
      Broadcast<SharedCalculus> shared,
      int size,
      Tally tally) {
    return requests.mapPartitions(
        part -> {
          tally.startTask();
          return new Batches<>(
              part, size, request -> 1, batch -> rows.of(batch, shared.value().get(), tally));
        });
  }
}
