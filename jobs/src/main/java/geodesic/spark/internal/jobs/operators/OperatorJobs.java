package geodesic.spark.internal.jobs.operators;

import static org.apache.spark.sql.functions.when;

import geodesic.BadInputException;
import geodesic.solver.Status;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.dataframe.FrameRows;
import geodesic.spark.internal.jobs.operators.OperatorRows.Origin;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.table.AnsweredRows;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.IdJoin;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.Requests;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.TableRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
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

  /** For each status of a failed projection, the end of the summary's warning. */
  public static final Map<Status, String> PROJECTION_ADVICE =
      Map.of(
          Status.INVALID, "are of points that are not finite.",
          Status.OFF_MANIFOLD, "are of points " + Job.FAR,
          Status.NOT_CONVERGED, "did not settle. A larger --sigma in training usually helps.");

  private final SharedSolvers calculus;
  private final PointTable points;

  private final SparkSession spark;

  /** Jobs on some points. */
  public OperatorJobs(SharedSolvers calculus, PointTable points) {

    this.calculus = calculus;
    this.points = points;

    spark = points.rows().sparkSession();
  }

  /** Each point's projection. */
  public Job project() {

    return new Job(
        "projections",
        points.count(),
        tasks(points.count()),
        table(
            new OperatorRows(
                Operator.PROJECT, 1, List.of(new Origin(0, "no coordinates for the id"))),
            withVectors(points, List.of()),
            "point_"),
        Map.of("points", points.skipped()),
        PROJECTION_ADVICE,
        "");
  }

  /** One shot for each velocity, from the point with its id. An id may have many velocities. */
  public Job shoot(PointTable velocities) {
    requireFit(velocities);
    points.requireUniqueIds();

    List<Origin> origins =
        List.of(new Origin(0, "no velocity has the id"), new Origin(0, "no point has the id"));
    return new Job(
        "shots",
        velocities.count(),
        tasks(velocities.count()),
        table(
            new OperatorRows(Operator.SHOOT, 1, origins),
            withVectors(velocities, List.of(new IdJoin.Key(0, points))),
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

    return new Job(
        "logarithms",
        pairs.count(),
        tasks(pairs.count()),
        table(
            new OperatorRows(Operator.LOG, 2, List.of(SOURCE, TARGET)),
            pairs.requests(points),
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
            pairs.count(),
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
            pairs.count(),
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

  private IntFunction<TableRows> withThird(
      Operator operator, Dataset<Row> pairs, long count, IdJoin.Key third, String absence) {
    points.requireUniqueIds();
    List<IdJoin.Key> keys = List.of(new IdJoin.Key(0, points), new IdJoin.Key(1, points), third);
    return table(
        new OperatorRows(operator, 2, List.of(SOURCE, TARGET, new Origin(third.column(), absence))),
        Requests.Listed.of(pairs, count, keys),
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
    return calculus.chunks(spark, count);
  }

  /** A request for each row of a table, with the row's own vector first. */
  private Requests withVectors(PointTable table, List<IdJoin.Key> keys) {
    List<Column> columns = new ArrayList<>(Arrays.asList(Columns.all(table.rows())));
    columns.add(columns.remove(1));
    return new Requests.Listed(
        new IdJoin(spark),
        FrameRows.of(table.rows().select(columns.toArray(Column[]::new))),
        table.count(),
        columns.size() - 1,
        table.dimension(),
        keys);
  }

  private IntFunction<TableRows> table(OperatorRows rows, Requests requests, String prefix) {
    StructType schema =
        ResultRows.schema(requests.cells(), rows.ids(), rows.operator().columns(), prefix);
    return chunks -> new AnsweredRows(spark, chunks, schema, requests, calculus, rows::of);
  }
}
