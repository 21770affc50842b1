package geodesic.spark.internal.jobs.decode;

import static org.apache.spark.sql.functions.col;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.output.InternalRows;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.models.DataDecoder;
import geodesic.spark.internal.progress.Progress;
import geodesic.spark.internal.progress.TaskProgress;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * The whole step from points or paths to a folder of decoded data.
 *
 * @param images whether the data is also written as PNG files
 */
public record DecodeStep(
    String input,
    InputOptions inputOptions,
    String decoderPath,
    @Nullable String decoderOutput,
    List<Integer> decoderShape,
    boolean images,
    String output) {
  /** Rows that are not finite are no examples, so more are read than are needed. */
  private static final int EXAMPLE_ROWS = 4 * DecodeJob.EXAMPLES;

  /** Checks the input and the decoder, and then takes the folder and fills it. */
  public void run(JobContext context) {
    OutputFolder folder = context.checkOutput(output, "decoded", List.of(input, decoderPath));
    PointTable points =
        Nodes.areIn(context.hadoop(), input)
            ? null
            : PointTable.read(context.spark(), input, inputOptions);
    Dataset<Row> rows = points == null ? Nodes.read(context.spark(), input) : points.rows();
    double[][] examples =
        rows.select("z").where(col("z").isNotNull()).takeAsList(images ? EXAMPLE_ROWS : 1).stream()
            .map(row -> Coordinates.of(row, 0))
            .toArray(double[][]::new);
    if (examples.length == 0) {
      throw new BadInputException("No row of " + input + " has a path.");
    }
    DataDecoder decoder =
        new DataDecoder(
            context.hadoop(),
            decoderPath,
            decoderOutput,
            decoderShape,
            points == null ? List.of(examples[0].length) : points.shape());
    DecodeJob job =
        new DecodeJob(
            decoder,
            Arrays.stream(examples)
                .filter(z -> images && Vectors.isFinite(z))
                .toArray(double[][]::new));
    if (points != null) {
      if (images) {
        points.requireUniqueIds();
      }
      points.notes().forEach(context.feedback()::note);
    }
    decoder.notes().forEach(context.feedback()::note);

    folder.claim();
    long start = System.nanoTime();
    long count = points == null ? rows.count() : points.count();
    int[] names =
        points != null
            ? new int[] {0}
            : rows.columns()[0].equals("id") ? new int[] {0, 2} : new int[] {0, 1, 3};
    int digits = points == null && images ? Nodes.digits(rows) : 0;
    try (TaskProgress progress =
        TaskProgress.track(
            context.spark(), context.feedback().progress("Decoding", "rows", count))) {
      folder
          .chunks(context.spark())
          .complete(
              InternalRows.chunks(job.append(rows, folder, names, digits, progress.counter())),
              count);
    }
    long skipped =
        points == null ? 0 : TableStep.keep(points.skipped(), folder, context.feedback());
    double seconds = (System.nanoTime() - start) / 1e9;
    folder.finish(
        new Provenance(
            context.optionsInForce(),
            context.seed(),
            Map.of("rows", count, "skipped", skipped),
            Map.of("decode", seconds)));
    context
        .out()
        .printf(
            Locale.ROOT,
            "Decoded %,d rows to the shape %s in %s: %s%n",
            count,
            decoder.shape(),
            Progress.duration(seconds),
            folder);
  }
}
