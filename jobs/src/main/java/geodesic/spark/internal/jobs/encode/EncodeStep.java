package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.ChunkContent;
import geodesic.spark.internal.io.output.Chunks;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.InternalRows;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.pca.PcaFiles;
import geodesic.spark.internal.pca.PcaModel;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.TaskProgress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.LongAccumulator;

/**
 * The whole step from a table to a folder of points, in the order that refuses mistakes soonest:
 * {@link #open} needs no Spark, {@link #check} changes nothing, and only {@link Checked#write}
 * does.
 */
public final class EncodeStep {
  /**
   * What was written.
   *
   * @param notFinite rows whose code is not finite
   * @param notes what the user was told about the encoder, for a report
   */
  public record Result(long rows, int dimension, long notFinite, List<String> notes) {}

  private final EncodeOptions options;
  private final EncoderSource source;

  private EncodeStep(EncodeOptions options, EncoderSource source) {
    this.options = options;
    this.source = source;
  }

  /** Runs the step on its own, as {@code encode} does. */
  public static void run(
      JobContext context,
      String input,
      InputOptions inputOptions,
      EncodeOptions options,
      String output) {
    EncodeStep step = EncodeStep.open(context.hadoop(), options);
    OutputFolder points = context.checkOutput(output, "points", step.inputs(input));
    EncoderInput rows = step.read(context.spark(), input, inputOptions);
    PointTable table = rows.table();
    EncodeStep.Checked checked = step.check(rows, context.feedback());
    table.notes().forEach(context.feedback()::note);
    EncodeStep.Result result = checked.write(points, context.optionsInForce(), context.seed());
    context
        .out()
        .printf(
            Locale.ROOT,
            "Encoded %,d rows %sto %,d dimensions: %s%n",
            result.rows(),
            table.shape().isEmpty()
                ? ""
                : String.format(Locale.ROOT, "from %,d ", table.dimension()),
            result.dimension(),
            points);
  }

  /** Reads the encoder's files. */
  public static EncodeStep open(Configuration hadoop, EncodeOptions options) {
    return new EncodeStep(options, EncoderSource.read(hadoop, options));
  }

  /** The given input and the encoder's path, if it has one: what an output must not replace. */
  public List<String> inputs(String input) {
    String encoder = options.encoder();
    return EncoderSource.isPath(encoder) ? List.of(input, encoder) : List.of(input);
  }

  /** Opens an input as the encoder takes it. */
  public EncoderInput read(SparkSession spark, String input, InputOptions inputOptions) {
    return source.open(spark, input, inputOptions);
  }

  /** Checks the encoder against the table, and the table's ids. */
  public Checked check(EncoderInput input, Feedback feedback) {
    PointTable table = input.table();
    long start = System.nanoTime();
    TableEncoder job = new TableEncoder(table, source, options);
    table.requireUniqueIds();
    return new Checked(input, job, table.count(), feedback, secondsSince(start));
  }

  private static double secondsSince(long start) {
    return Math.round((System.nanoTime() - start) / 1e6) / 1e3;
  }

  /** A step that is ready to run. */
  public final class Checked {
    private final EncoderInput input;
    private final PointTable table;
    private final TableEncoder job;
    private final long rows;
    private final Feedback feedback;
    private final double checkSeconds;

    private Checked(
        EncoderInput input, TableEncoder job, long rows, Feedback feedback, double checkSeconds) {
      this.input = input;
      this.table = input.table();
      this.job = job;
      this.rows = rows;
      this.feedback = feedback;
      this.checkSeconds = checkSeconds;
    }

    /** The length of a code. */
    public int dimension() {
      return source instanceof EncoderSource.NewPca fit ? fit.components() : job.dimension();
    }

    /** Takes the folder, writes any PCA and the points that it lacks, and finishes it. */
    public Result write(OutputFolder output, Map<String, String> optionsInForce, long seed) {
      output.resume();
      SparkSession spark = table.rows().sparkSession();
      Chunks chunks = output.chunks(spark);
      Dataset<Row> kept = chunks.keptChunks() > 0 ? chunks.kept() : null;
      if (kept != null) {
        feedback.note(TableStep.resuming(output, chunks.keptRows(), rows, "rows"));
      }
      job.notes().forEach(feedback::note);
      List<String> notes = new ArrayList<>(job.notes());
      long start = System.nanoTime();
      // The rows that were kept have the codes of the PCA that was saved before them.
      PcaModel pca =
          kept != null && source instanceof EncoderSource.NewPca
              ? job.adopt(output)
              : job.fit(feedback);
      if (pca != null) {
        if (kept == null) {
          PcaFiles.write(pca, output);
        }
        String share = String.format(Locale.ROOT, "%.1f%%", 100 * pca.explainedVariance());
        tell(notes, "The PCA keeps " + share + " of the variance of the data it was fitted to.");
      }
      double fitSeconds = secondsSince(start);

      start = System.nanoTime();
      LongAccumulator notFinite = spark.sparkContext().longAccumulator();
      LongAccumulator cut = spark.sparkContext().longAccumulator();
      long left = rows - chunks.keptRows();
      try (var progress = TaskProgress.track(spark, feedback.progress("Encoding", "rows", left))) {
        int cores = output.settle("cores", input.cores());
        input.splitFor(
            cores,
            split -> {
              Dataset<Row> partitioned = job.partitioned(split, cores, true);
              Dataset<Row> points = job.points(partitioned, progress.counter(), notFinite, cut);
              JavaRDD<ChunkContent> contents = InternalRows.chunks(points);
              if (output.settle("chunks", contents.getNumPartitions())
                  != contents.getNumPartitions()) {
                throw splitOtherwise(output);
              }
              chunks.complete(contents, rows);
            });
      }
      if (kept != null) {
        requireEachIdOnce(spark, output);
        notFinite.add(kept.where("exists(z, x -> isnan(x) or abs(x) = float('inf'))").count());
      }
      if (notFinite.sum() > 0) {
        String cause = table.shape().isEmpty() ? " An empty text gets no code." : "";
        tell(
            notes, "Warning: " + notFinite.sum() + " rows have a code that is not finite." + cause);
      }
      if (cut.sum() > 0) {
        tell(
            notes,
            String.format(
                Locale.ROOT,
                "Warning: %,d of the %,d texts that this run encoded were too long, and were cut.",
                cut.sum(),
                left));
      }
      long skipped = TableStep.keep(table.skipped(), output, feedback);

      Map<String, String> recorded = new HashMap<>(optionsInForce);
      if (source instanceof EncoderSource.Network network) {
        recorded.put("encoder-sha256", network.file().fingerprint());
      }
      if (source instanceof EncoderSource.Trained trained) {
        recorded.put("encoder-sha256", trained.model().fingerprint());
      }
      Map<String, Long> counts =
          new HashMap<>(
              Map.of(
                  "rows",
                  rows,
                  "kept",
                  chunks.keptRows(),
                  "not_finite",
                  notFinite.sum(),
                  "skipped",
                  skipped));
      if (source instanceof EncoderSource.Pretrained folder) {
        recorded.put("encoder-sha256", folder.model().fingerprint());
        counts.put("cut", cut.sum());
      }
      output.finish(
          new Provenance(
              recorded,
              seed,
              counts,
              Map.of("check", checkSeconds, "fit", fitSeconds, "encode", secondsSince(start))));
      return new Result(rows, job.dimension(), notFinite.sum(), notes);
    }

    /** Spark does not promise to split files alike in two runs, so a resumed result is checked. */
    private void requireEachIdOnce(SparkSession spark, OutputFolder output) {
      if (spark.read().parquet(HadoopFiles.literal(output.path())).select("id").distinct().count()
          != rows) {
        throw splitOtherwise(output);
      }
    }

    private static BadInputException splitOtherwise(OutputFolder output) {
      return new BadInputException(
          ("Spark splits the input otherwise than in the run that began %s, as another version of Spark or"
                  + " other spark.sql.files settings may. Remove that folder to start anew.")
              .formatted(output));
    }

    private void tell(List<String> notes, String line) {
      notes.add(line);
      feedback.note(line);
    }
  }
}
