package geodesic.spark.internal.jobs.operators;

import static geodesic.spark.internal.jobs.table.ResultRows.finite;
import static geodesic.spark.internal.jobs.table.ResultRows.floats;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import geodesic.BadInputException;
import geodesic.calculus.Calculus;
import geodesic.calculus.Mean;
import geodesic.solver.Status;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.Request;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import geodesic.spark.internal.progress.Feedback;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/**
 * The Fréchet mean of each group of points. The groups are counted first. A small one is shuffled
 * to one task, which averages it beside others; {@link LargeGroups} spreads a large one over all.
 */
public final class MeanJob {
  /** The most members of a group that one task holds. */
  private static final int SMALL = 2000;

  private static final StructType RESULT =
      new StructType()
          .add("status", DataTypes.StringType, false)
          .add("message", DataTypes.StringType)
          .add("count", DataTypes.LongType, false)
          .add("used", DataTypes.LongType, false)
          .add("variance", DataTypes.DoubleType)
          .add("z", Operator.VECTOR);

  /** The value that members share. Those without one are a group too. */
  record Group(@Nullable Object value) implements Serializable {}

  record Member(Group group, String id, double[] z) implements Serializable {}

  record Averaged(Group group, long count, Mean mean) {}

  private final SharedSolvers calculus;
  private final PointTable points;
  private final Feedback feedback;
  private final int small;
  private final SparkSession spark;
  private final Dataset<Row> rows;

  /** The means of the groups that a column names; with none, the mean of all points. */
  public MeanJob(
      SharedSolvers calculus, PointTable points, @Nullable String column, Feedback feedback) {
    this(calculus, points, column, feedback, SMALL);
  }

  MeanJob(
      SharedSolvers calculus,
      PointTable points,
      @Nullable String column,
      Feedback feedback,
      int small) {
    // The search of a large group steps by itself, so the whole job works on scaled points.
    this.calculus = calculus.forScaledPoints();
    this.points = points;
    this.feedback = feedback;
    this.small = small;
    Dataset<Row> all = calculus.geometry().scaled(points).rows();
    spark = all.sparkSession();
    Column group =
        column == null
            ? lit("all").as("group")
            : Columns.all(all)[Columns.find(all, column, "--label-column", "points")];
    rows = all.select(group, col("id"), col("z"));
    var type = rows.schema().fields()[0].dataType();
    if (type instanceof ArrayType
        || type instanceof BinaryType
        || type instanceof MapType
        || type instanceof StructType
        || type instanceof UserDefinedType) {
      throw new BadInputException(
          "Groups need a column of text or numbers, but '%s' holds %s."
              .formatted(column, type.simpleString()));
    }
  }

  /** Counts the groups, in one pass. Averages nothing yet. */
  public Job plan() {
    points.requireUniqueIds();
    JavaRDD<Member> members =
        rows.javaRDD()
            .map(
                row ->
                    new Member(
                        new Group(row.get(0)), row.get(1).toString(), Coordinates.of(row, 2)));
    int most = small;
    JavaPairRDD<Group, Long> ones =
        rows.javaRDD().keyBy(row -> new Group(row.get(0))).mapValues(row -> 1L);
    JavaPairRDD<Group, Long> sizes =
        Transfers.reduceByKey(ones, Long::sum, Math.max(1, ones.getNumPartitions()));
    Map<Group, Long> large = Transfers.collectAsMap(sizes.filter(size -> size._2() > most));
    return new Job(
        "means",
        sizes.count(),
        Job.WHOLE,
        unused -> prepare(members, large),
        Map.of("points", points.skipped()),
        Map.of(
            Status.INVALID, "have no finite member.",
            Status.OFF_MANIFOLD, "have only members " + Job.FAR,
            Status.UNREACHABLE, "have their members in separate pieces of the data.",
            Status.NOT_CONVERGED, "did not converge. The message column says why."),
        "leave members out. The columns used and message say how many, and why.");
  }

  /** Averages the large groups, whose passes show their own progress. */
  private TableRows prepare(JavaRDD<Member> members, Map<Group, Long> large) {
    Broadcast<SharedSolvers> shared = calculus.broadcast(spark);
    List<Averaged> means =
        large.isEmpty()
            ? List.of()
            : new LargeGroups(spark, shared, large, feedback).average(members);
    List<Row> found = means.stream().map(mean -> row(mean, calculus)).toList();
    StructType group = new StructType().add(rows.schema().fields()[0]);
    return new TableRows(spark, 1, ResultRows.schema(group, 1, RESULT, "group_")) {
      @Override
      public JavaRDD<Row> rows(Wave whole, Tally tally) {
        return table(members, large, found, shared, tally);
      }
    };
  }

  private JavaRDD<Row> table(
      JavaRDD<Member> members,
      Map<Group, Long> large,
      List<Row> found,
      Broadcast<SharedSolvers> shared,
      Tally tally) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Broadcast<Map<Group, Long>> sizes = Transfers.broadcast(context.sc(), large);
    long rest = points.count() - large.values().stream().mapToLong(Long::longValue).sum();
    JavaRDD<Row> means = context.emptyRDD();
    if (rest > 0) {
      int batchSize = Batches.size(calculus.numbersPerPath());
      means =
          Transfers.groupByKey(
                  members
                      .filter(member -> !sizes.value().containsKey(member.group))
                      .keyBy(Member::group),
                  Math.min(Shuffles.MOST_PARTITIONS, calculus.chunks(spark, rest)))
              .values()
              .map(MeanJob::inOrder)
              .mapPartitions(
                  part -> {
                    tally.startTask();
                    return new Batches<>(
                        part,
                        batchSize,
                        List::size,
                        batch ->
                            average(shared.value().calculus(), batch).stream()
                                .map(mean -> counted(row(mean, shared.value()), tally))
                                .toList());
                  });
    }
    if (!large.isEmpty()) {
      JavaRDD<Row> written =
          Transfers.parallelize(context.sc(), found, 1)
              .mapPartitions(
                  part -> {
                    tally.startTask();
                    return part;
                  })
              .map(row -> counted(row, tally));
      means = means.union(written);
    }
    return means;
  }

  /** An order that does not depend on how the points are stored or partitioned. */
  static List<Member> inOrder(Iterable<Member> group) {
    List<Member> members = new ArrayList<>();
    group.forEach(members::add);
    members.sort(Comparator.comparing(Member::id));
    return members;
  }

  /** The means of whole groups. */
  static List<Averaged> average(Calculus calculus, List<List<Member>> groups) {
    List<Mean> means = calculus.mean(groups.stream().map(MeanJob::coordinates).toList());
    List<Averaged> results = new ArrayList<>();
    for (int g = 0; g < groups.size(); g++) {
      results.add(new Averaged(groups.get(g).get(0).group, groups.get(g).size(), means.get(g)));
    }
    return results;
  }

  static double[][] coordinates(List<Member> members) {
    return members.stream().map(Member::z).toArray(double[][]::new);
  }

  private static Row row(Averaged result, SharedSolvers solvers) {
    Mean mean = result.mean;
    return ResultRows.row(
        new Request(new Object[] {result.group.value}, new double[0][]),
        1,
        mean.status().label(),
        mean.message(),
        result.count,
        mean.used(),
        finite(mean.variance()),
        floats(solvers.geometry().scaling().restore(mean.point())));
  }

  /** Rows are counted in the task that writes them, which Spark counts only once. */
  private static Row counted(Row row, Tally tally) {
    Status status = Status.valueOf(row.getString(1).toUpperCase(Locale.ROOT));
    long count = row.getLong(3);
    long used = row.getLong(4);
    tally.add(status, used > 0 && used < count);
    return row;
  }
}
