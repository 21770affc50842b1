package geodesic.spark.cli;

import static org.apache.spark.sql.functions.col;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.jobs.decode.DecodeJob;
import geodesic.spark.internal.jobs.decode.Nodes;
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
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "decode",
    description = "Turn points, or the nodes of paths, back into data.",
    footer = "  geodesic decode --input paths --decoder decoder.onnx --images --output frames")
final class DecodeCommand extends JobCommand {
  static final String IMAGES_HELP =
      "Also write the decoded data as PNG files, into _images/ in the output.";

  /** So many points show the range of the decoded values. */
  static final int EXAMPLES = 64;

  @Option(
      names = {"--input", "--points", "--paths"},
      required = true,
      paramLabel = "TABLE",
      description = "Points, or an output of solve or shoot.")
  private String input;

  @Option(
      names = "--decoder",
      required = true,
      paramLabel = "D",
      description = "An ONNX or TorchScript file, a trained autoencoder or a saved PCA.")
  private String decoderPath;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUT",
      description = "The folder for the data, as Parquet.")
  private String output;

  @Option(names = "--images", description = IMAGES_HELP)
  private boolean images;

  @Mixin private DecoderFlags decoderFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    InputOptions inputOptions = inputFlags.options();
    OutputFolder folder = checkOutput(output, "decoded", List.of(input, decoderPath));
    PointTable points =
        Nodes.areIn(hadoop(), input) ? null : PointTable.read(spark(), input, inputOptions);
    Dataset<Row> rows = points == null ? Nodes.read(spark(), input) : points.rows();
    double[][] examples =
        rows.select("z").where(col("z").isNotNull()).takeAsList(images ? 4 * EXAMPLES : 1).stream()
            .map(row -> Coordinates.of(row, 0))
            .toArray(double[][]::new);
    if (examples.length == 0) {
      throw new BadInputException("No row of " + input + " has a path.");
    }
    DataDecoder decoder =
        new DataDecoder(
            hadoop(),
            decoderPath,
            decoderFlags.output,
            decoderFlags.shape,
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
      points.notes().forEach(feedback()::note);
    }
    decoder.notes().forEach(feedback()::note);

    folder.claim();
    long start = System.nanoTime();
    long count = points == null ? rows.count() : points.count();
    int[] names =
        points != null
            ? new int[] {0}
            : rows.columns()[0].equals("id") ? new int[] {0, 2} : new int[] {0, 1, 3};
    try (TaskProgress progress =
        TaskProgress.track(spark(), feedback().progress("Decoding", "rows", count))) {
      folder.chunks(spark()).append(job.append(rows, folder, names, progress.counter()), count);
    }
    long skipped = points == null ? 0 : TableStep.keep(points.skipped(), folder, feedback());
    double seconds = (System.nanoTime() - start) / 1e9;
    folder.finish(
        new Provenance(
            optionsInForce(),
            seed(),
            Map.of("rows", count, "skipped", skipped),
            Map.of("decode", seconds)));
    out()
        .printf(
            Locale.ROOT,
            "Decoded %,d rows to the shape %s in %s: %s%n",
            count,
            decoder.shape(),
            Progress.duration(seconds),
            folder);
  }
}
