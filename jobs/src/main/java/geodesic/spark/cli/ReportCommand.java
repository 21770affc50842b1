package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.stored.OutputFile;
import geodesic.spark.internal.pipeline.RunReport;
import geodesic.spark.internal.report.ReportBuilder;
import geodesic.spark.internal.report.Strip;
import geodesic.spark.internal.report.StripSheet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "report",
    description = "Show a model and its paths as one HTML page.",
    footer = {
      "  geodesic report result --decoder decoder.onnx --overwrite",
      "  geodesic report --model model --paths paths --points points.csv --output report.html"
    })
final class ReportCommand extends JobCommand {
  @Parameters(arity = "0..1", paramLabel = "RUN", description = "A folder that `run` wrote.")
  private @Nullable String folder;

  @Option(
      names = "--model",
      paramLabel = "DIR",
      description = "The model that the paths were solved with.")
  private @Nullable String model;

  @Option(names = "--paths", paramLabel = "PATHS", description = "A table that `solve` wrote.")
  private @Nullable String paths;

  @Option(
      names = "--points",
      paramLabel = "POINTS",
      description =
          "The data to draw. Default: a run's encoded points, else the model's landmarks.")
  private @Nullable String points;

  @Option(
      names = "--decoder",
      paramLabel = "D",
      description = "Shows what the paths decode to. Default: a run's own, if it has one.")
  private @Nullable String decoder;

  @Mixin private DecoderFlags decoderFlags;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "The page. Default: report.html, in RUN or else in this folder.")
  private @Nullable String output;

  @Option(
      names = "--strips",
      paramLabel = "FILE",
      description = "Also write the decoded strips as one PNG.")
  private @Nullable String strips;

  @Option(names = "--title", paramLabel = "TEXT", description = "The page's heading.")
  private @Nullable String title;

  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    if (folder == null ? paths == null : model != null || paths != null) {
      throw new BadInputException("Name either the folder of a run, or --model and --paths.");
    }
    if (decoder == null && (decoderFlags.output != null || !decoderFlags.shape.isEmpty())) {
      throw new BadInputException("--decoder-output and --decoder-shape need --decoder.");
    }
    ReportBuilder report = open();
    String usual = folder == null ? RunReport.PAGE : folder + "/" + RunReport.PAGE;
    OutputFile page = file(Objects.requireNonNullElse(output, usual));
    OutputFile sheet = strips == null ? null : file(strips);
    if (sheet != null && sheet.toString().equals(page.toString())) {
      throw new BadInputException("--strips and --output both name " + page + ".");
    }
    if (title != null) {
      report.title(title);
    }
    if (decoder != null) {
      report.decoder(decoder, decoderFlags.output, decoderFlags.shape);
    }
    if (points != null) {
      report.points(PointTable.read(spark(), points, inputFlags.options()));
    }
    if (sheet != null) {
      List<Strip> decoded = report.strips();
      if (decoded.isEmpty() || decoded.get(0).rows().get(0).frames().isEmpty()) {
        throw new BadInputException("--strips needs --decoder, and a pair that has a path.");
      }
      sheet.write(StripSheet.png(decoded));
      out().println("Strips: " + sheet);
    }
    page.write(report.html());
    out().println("Report: " + page);
  }

  private ReportBuilder open() {
    if (folder == null) {
      return new ReportBuilder(hadoop(), model, Objects.requireNonNull(paths));
    }
    RunReport run = new RunReport(hadoop(), folder);
    if (points == null) {
      run.useStoredPoints();
    }
    if (decoder == null) {
      run.useStoredDecoder();
    }
    return run.builder();
  }

  private OutputFile file(String path) {
    Stream<String> parts =
        Stream.of("model", "paths", "points", "autoencoder", "_geodesic.json")
            .filter(part -> folder != null)
            .map(part -> folder + "/" + part);
    List<String> inputs =
        Stream.concat(parts, Stream.of(model, paths, points, decoder, common.config))
            .filter(Objects::nonNull)
            .toList();
    return OutputFile.check(hadoop(), path, common.overwrite, inputs);
  }
}
