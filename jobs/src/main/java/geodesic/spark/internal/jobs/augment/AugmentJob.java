package geodesic.spark.internal.jobs.augment;

import geodesic.calculus.Calculus;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.operators.SharedCalculus;
import geodesic.spark.internal.jobs.solve.SharedSolver;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.models.Geometry;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;

/** Makes new samples along geodesics. The points are broadcast, and nothing is shuffled. */
public final class AugmentJob {
  /** The position of the column of labels, if there is one. */
  public static final int LABEL = 5;

  private static final int SAMPLES_TOGETHER = 252;

  /** From this share of pairs given up, the samples are no longer spread as was asked. */
  private static final double MANY_REDRAWN = 0.1;

  private final SparkSession spark;
  private final PointTable points;
  private final AugmentOptions options;
  private final Pairing pairing;
  private final SharedSolver solver;
  private final @Nullable SharedCalculus calculus;
  private final StructType schema;
  private final SampleRows table;

  /** Collects the points and their labels, and solves nothing yet. */
  public AugmentJob(
      Geometry geometry, PointTable points, SolverOptions solverOptions, AugmentOptions options) {
    this.points = points;
    this.options = options;
    spark = points.rows().sparkSession();
    points.requireUniqueIds();
    int label = Columns.label(points.rows(), options.labelColumn());
    StructField[] fields = points.rows().schema().fields();
    pairing =
        new Pairing(
            PointSet.of(points.rows(), points.count(), points.dimension(), label),
            options,
            geometry.model());
    solver = new SharedSolver(geometry, solverOptions.withoutNodes());
    calculus = options.extrapolation() > 0 ? new SharedCalculus(geometry, solverOptions) : null;
    boolean marksStraight =
        options.pairing() == AugmentOptions.Between.UNLABELLED
            || Sampler.avoidsOtherClasses(options, geometry.model());
    table =
        new SampleRows(
            options,
            marksStraight,
            spark.sparkContext().longAccumulator(),
            spark.sparkContext().longAccumulator());
    schema = table.schema(fields[0].dataType(), label < 0 ? null : fields[label]);
  }

  /** Lines for the user on the points that are not used. */
  public List<String> notes() {
    return pairing.notes();
  }

  /** Some of the points, in a fixed order. */
  public double[][] examples(int count) {
    int[] finite = pairing.points.finite().toArray();
    return pairing.points.at(
        IntStream.range(0, count)
            .map(n -> finite[(int) ((long) n * finite.length / count)])
            .toArray());
  }

  /**
   * The table.
   *
   * @param finishing adds columns, and keeps each row in its partition
   * @param addedNumbers how many numbers it adds to a row
   */
  public Job plan(UnaryOperator<Dataset<Row>> finishing, int addedNumbers) {
    return new Job(
        "samples",
        options.count(),
        Batches.tasks(spark, options.count(), points.dimension() + addedNumbers),
        chunks -> {
          Ranges ranges = ranges();
          return tally ->
              finishing.apply(spark.createDataFrame(ranges.rows(spark, chunks, tally), schema));
        },
        Map.of("points", points.skipped()),
        Map.of(),
        "found no converged path in the class that they were meant for, and went to another.");
  }

  private Ranges ranges() {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Broadcast<Pairing> pairs = context.broadcast(pairing);
    Broadcast<SharedSolver> solving = context.broadcast(solver);
    Broadcast<SharedCalculus> shooting = calculus == null ? null : context.broadcast(calculus);
    AugmentOptions wanted = options;
    SampleRows rows = table;
    return new Ranges(
        options.count(),
        SAMPLES_TOGETHER,
        tally -> {
          tally.startTask();
          Calculus shooter = shooting == null ? null : shooting.value().get();
          SharedSolver shared = solving.value();
          Sampler sampler =
              new Sampler(pairs.value(), wanted, shared.geometry().model(), shared.get(), shooter);
          return (from, to) ->
              sampler.samples(from, to).stream()
                  .map(sample -> rows.row(sample, pairs.value().points, tally))
                  .toList();
        });
  }

  /** Once the samples are made, a line on those that lie on straight lines, if there are any. */
  public List<String> straight() {
    long count = table.straight().sum();
    return count == 0
        ? List.of()
        : List.of(
            String.format(
                Locale.ROOT,
                "%,d samples lie on straight lines within their class, since a geodesic could have given them a wrong label. The column straight marks them.",
                count));
  }

  /** Once so many samples are made, a line on the pairs that gave none, if there were any. */
  public List<String> redrawn(long samples) {
    LongAccumulator redrawn = table.redrawn();
    double share = (double) redrawn.sum() / (double) (redrawn.sum() + samples);
    String line =
        String.format(
            Locale.ROOT,
            "%,d pairs (%.1f%%) gave no sample and were drawn again.",
            redrawn.sum(),
            100 * share);
    if (share >= MANY_REDRAWN) {
      return List.of("Warning: " + line + " The samples lean towards the easy parts of the data.");
    }
    return redrawn.sum() == 0 ? List.of() : List.of(line);
  }
}
