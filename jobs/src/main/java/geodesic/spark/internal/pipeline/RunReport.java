package geodesic.spark.internal.pipeline;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.Manifest;
import geodesic.spark.internal.io.stored.StoredRecord;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.jobs.encode.PretrainedEncoder;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.report.ReportBuilder;
import geodesic.spark.internal.report.StripJson;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Finds what a report needs in the folder of a run, which need not be finished itself. */
public final class RunReport {
  /** The name of the page in the folder. */
  public static final String PAGE = "report.html";

  /** The name of the file with the real texts or images that lie nearest to the paths. */
  public static final String NEAREST = "_nearest.json";

  /** The same for the neighbours of a few points. */
  public static final String NEIGHBOURS = "_neighbours.json";

  private final Configuration hadoop;
  private final Path folder;
  private final ReportBuilder builder;

  /**
   * Opens the run's model and paths.
   *
   * @throws BadInputException if the folder holds no run, or one whose paths are not finished
   */
  public RunReport(Configuration hadoop, String run) {
    this.hadoop = hadoop;
    folder = HadoopFiles.path(hadoop, run);
    if (!has("model") || !has("paths")) {
      StoredRecord.read(hadoop, folder);
      throw new BadInputException(
          HadoopFiles.display(folder)
              + " is not a run: it lacks model/ or paths/. Name them with --model and --paths.");
    }
    builder = new ReportBuilder(hadoop, part("model"), part("paths"));
    if (has("evaluation/" + Manifest.NAME)) {
      builder.evaluation(Evaluation.read(hadoop, new Path(folder, "evaluation")));
    }
  }

  /** The report, so far with neither points nor a decoder. */
  public ReportBuilder builder() {
    return builder;
  }

  /** Shows the points that the run encoded, and returns whether it has any. */
  public boolean useStoredPoints() {
    // Generated points may be stored as text, which has no such marker.
    boolean encoded = has("points/_SUCCESS");
    if (encoded) {
      builder.points(new StoredTable(hadoop, part("points")));
    }
    return encoded;
  }

  /**
   * Decodes with the run's {@code --decoder}, or else with its encoder if that can decode. If that
   * no longer works, the page says so and has no strips. Without any, the strips are the real rows
   * that the run found along its paths.
   */
  public void useStoredDecoder() {
    Map<String, String> options = builder.options();
    String decoder = options.get("decoder");
    if (decoder == null || decoder.equals("identity")) {
      decoder = reversibleEncoder(options.get("encoder"), decoder);
    }
    if (decoder == null) {
      if (has(NEIGHBOURS)) {
        builder.neighbours(StripJson.read(hadoop, new Path(folder, NEIGHBOURS)));
      }
      if (has(NEAREST)) {
        builder.strips(StripJson.read(hadoop, new Path(folder, NEAREST)));
      }
      return;
    }
    List<Integer> shape =
        Pattern.compile("\\d+")
            .matcher(options.getOrDefault("decoder-shape", ""))
            .results()
            .map(match -> Integer.valueOf(match.group()))
            .toList();
    try {
      builder.decoder(decoder, options.get("decoder-output"), shape);
    } catch (BadInputException e) {
      builder.remark(
          "No decoded strips are shown. " + e.getMessage() + " `report` takes another --decoder.");
    }
  }

  private @Nullable String reversibleEncoder(@Nullable String encoder, @Nullable String otherwise) {
    if (has("autoencoder")) {
      return part("autoencoder");
    }
    if (has("points/_encoder")) {
      return part("points");
    }
    if (encoder == null) {
      return otherwise;
    }
    try {
      // A network is a file. Any folder but that of a pretrained model holds its decoder too.
      Path path = HadoopFiles.path(hadoop, encoder);
      var status = HadoopFiles.status(hadoop, path);
      return status != null && status.isDirectory() && !PretrainedEncoder.isIn(hadoop, path)
          ? encoder
          : otherwise;
    } catch (BadInputException | UncheckedIOException outOfReach) {
      return otherwise;
    }
  }

  private boolean has(String name) {
    return HadoopFiles.status(hadoop, new Path(folder, name)) != null;
  }

  private String part(String name) {
    return new Path(folder, name).toString();
  }
}
