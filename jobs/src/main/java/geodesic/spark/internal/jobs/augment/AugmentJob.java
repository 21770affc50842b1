package geodesic.spark.internal.jobs.augment;

import geodesic.calculus.Calculus;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.decode.DecodeJob;
import geodesic.spark.internal.jobs.labels.LabelledPoints;
import geodesic.spark.internal.jobs.table.BroadcastLimit;
import geodesic.spark.internal.jobs.table.ChunkSizes;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import geodesic.spark.internal.models.DataDecoder;
import geodesic.spark.internal.models.Geometry;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;

/** Makes new samples along geodesics. {@link Pools} says which points a task has. */
public final class AugmentJob {
  /** The position of the column of labels, if there is one. */
  private static final int LABEL = 5;

  /** From this share of pairs given up, the samples are no longer spread as was asked. */
  private static final double MANY_REDRAWN = 0.1;

  private final SparkSession spark;
  private final PointTable points;
  private final AugmentOptions options;
  private final List<String> warnings;
  private final Pools pools;
  private final SharedSolvers solvers;
  private final StructType schema;
  private final SampleRows table;

  /** Counts the classes, and solves nothing yet. */
  public AugmentJob(
      Geometry given, PointTable input, SolverOptions solverOptions, AugmentOptions options) {
    Geometry geometry = given.forScaledPoints();
    this.options = options;
    spark = input.rows().sparkSession();
    input.requireUniqueIds();
    int label = Columns.label(input.rows(), options.labelColumn());
    LabelledPoints labelled =
        LabelledPoints.of(input, label, options.pairing() == AugmentOptions.Between.UNLABELLED);
    points = geometry.scaled(labelled.points());
    warnings = labelled.warnings();
    StructField[] fields = points.rows().schema().fields();
    BroadcastLimit limit = BroadcastLimit.of(spark);
    pools =
        limit.allows(points)
            ? Pools.Whole.of(points, label, options, geometry.model())
            : new ShuffledPools(
                points, label, options, geometry.model(), limit.blockSize(points.dimension()));
    solvers =
        options.extrapolation() > 0
            ? SharedSolvers.withCalculus(geometry, solverOptions)
            : new SharedSolvers(geometry, solverOptions);
    boolean marksStraight =
        options.pairing() == AugmentOptions.Between.UNLABELLED
            || Sampler.avoidsOtherClasses(options, geometry.model());
    table =
        new SampleRows(
            options,
            geometry.scaling(),
            marksStraight,
            spark.sparkContext().longAccumulator(),
            spark.sparkContext().longAccumulator());
    schema = table.schema(fields[0].dataType(), label < 0 ? null : fields[label]);
  }

  /** Lines for the user on the points that are not used. */
  public List<String> notes() {
    List<String> notes = new ArrayList<>(warnings);
    notes.addAll(pools.notes());
    notes.addAll(BinaryColumns.warnings(points, pools.known(), solvers.geometry().scaling()));
    if (options.labelColumn() == null && List.of(points.rows().columns()).contains("label")) {
      notes.add(
          "The points have labels, which are not used. Add --label-column label to keep classes apart.");
    }
    return notes;
  }

  /** Some of the points, in a fixed order. */
  private double[][] examples(int count) {
    PointSet known = pools.known();
    int[] finite = known.finite().toArray();
    int[] places =
        IntStream.range(0, count)
            .map(n -> finite[(int) ((long) n * finite.length / count)])
            .toArray();
    return solvers.geometry().scaling().restore(known.at(places));
  }

  /** The table. */
  public Job plan() {
    return plan(null, 0);
  }

  /** The table with each sample's decoded data, and if wanted with its image in the folder. */
  public Job planDecoded(DataDecoder decoder, boolean withImages, OutputFolder folder) {
    solvers.geometry().scaling().requireReversible();
    DecodeJob decoding = new DecodeJob(decoder, examples(withImages ? DecodeJob.EXAMPLES : 0));
    int[] folders = options.labelColumn() == null ? new int[] {0} : new int[] {LABEL, 0};
    return plan(
        rows -> decoding.append(rows, folder, folders, 0, spark.sparkContext().longAccumulator()),
        decoding.size());
  }

  /**
   * The table, with more columns.
   *
   * @param finishing adds columns, and keeps each row in its partition; null for none
   * @param addedNumbers how many numbers it adds to a row
   */
  private Job plan(@Nullable UnaryOperator<Dataset<Row>> finishing, int addedNumbers) {
    return new Job(
        "samples",
        options.count(),
        ChunkSizes.count(spark, options.count(), points.dimension() + addedNumbers, 1),
        chunks -> new Samples(chunks, finishing),
        Map.of("points", points.skipped()),
        Map.of(),
        "found no converged path in the class that they were meant for, and went to another.");
  }

  private final class Samples extends TableRows {
    private final int wanted;
    private final @Nullable UnaryOperator<Dataset<Row>> finishing;
    private final Broadcast<SharedSolvers> shared;

    Samples(int wanted, @Nullable UnaryOperator<Dataset<Row>> finishing) {
      super(AugmentJob.this.spark, pools.chunks(wanted), AugmentJob.this.schema);
      this.wanted = wanted;
      this.finishing = finishing;
      shared = solvers.broadcast(spark);
    }

    @Override
    public JavaRDD<Row> rows(Wave wave, Tally tally) {
      return sample(pools.of(wave, wanted, shared), shared, table, tally);
    }

    @Override
    protected boolean hasPlainCells() {
      return finishing == null;
    }

    @Override
    public Dataset<Row> frame(JavaRDD<Row> rows) {
      return finishing == null ? super.frame(rows) : finishing.apply(super.frame(rows));
    }

    @Override
    public Footprint footprint() {
      return pools.footprint(wanted);
    }
  }

  private static JavaRDD<Row> sample(
      JavaRDD<Pools.Pool> pools, Broadcast<SharedSolvers> shared, SampleRows rows, Tally tally) {
    return pools.flatMap(
        pool -> {
          tally.startTask();
          SharedSolvers solvers = shared.value();
          Calculus shooter = rows.options().extrapolation() > 0 ? solvers.calculus() : null;
          Sampler sampler =
              new Sampler(
                  pool.pairing(),
                  rows.options(),
                  solvers.geometry().model(),
                  solvers.lengthSolver(),
                  shooter);
          return pool.samples()
              .flatMap(
                  (from, to) ->
                      sampler.samples(from, to).stream()
                          .map(sample -> rows.row(sample, pool.pairing().points, tally))
                          .toList());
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
