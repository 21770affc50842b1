package geodesic.spark.internal.pipeline;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.stored.OutputFile;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.report.ReportBuilder;
import geodesic.spark.internal.report.Strip;
import geodesic.spark.internal.report.StripSheet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the page of a run, or of a model and its paths. Null stands for an option left out.
 *
 * @param folder the folder of a run, or null if the paths are named
 * @param strips a file for the decoded strips as one PNG
 * @param config the file of settings, which no output may replace
 */
public record ReportStep(
    @Nullable String folder,
    @Nullable String model,
    @Nullable String paths,
    @Nullable String points,
    InputOptions inputOptions,
    @Nullable String decoder,
    @Nullable String decoderOutput,
    List<Integer> decoderShape,
    @Nullable String title,
    @Nullable String output,
    @Nullable String strips,
    @Nullable String config) {
  /** Checks the files to write, and writes them. */
  public void run(JobContext context) {
    ReportBuilder report = open(context);
    String usual = folder == null ? RunReport.PAGE : folder + "/" + RunReport.PAGE;
    OutputFile page = file(context, Objects.requireNonNullElse(output, usual));
    OutputFile sheet = strips == null ? null : file(context, strips);
    if (sheet != null && sheet.toString().equals(page.toString())) {
      throw new BadInputException("--strips and --output both name " + page + ".");
    }
    if (title != null) {
      report.title(title);
    }
    if (decoder != null) {
      report.decoder(decoder, decoderOutput, decoderShape);
    }
    if (points != null) {
      List<String> fitted =
          model == null ? List.of() : ModelFolder.read(context.hadoop(), model).columns();
      report.points(PointTable.read(context.spark(), points, inputOptions, fitted));
    }
    if (sheet != null) {
      List<Strip> decoded = report.strips();
      if (decoded.isEmpty() || decoded.get(0).rows().get(0).frames().isEmpty()) {
        throw new BadInputException("--strips needs --decoder, and a pair that has a path.");
      }
      sheet.write(StripSheet.png(decoded));
      context.out().println("Strips: " + sheet);
    }
    page.write(report.html());
    context.out().println("Report: " + page);
  }

  private ReportBuilder open(JobContext context) {
    if (folder == null) {
      return new ReportBuilder(context.hadoop(), model, Objects.requireNonNull(paths));
    }
    RunReport run = new RunReport(context.hadoop(), folder);
    if (points == null) {
      run.useStoredPoints();
    }
    if (decoder == null) {
      run.useStoredDecoder();
    }
    return run.builder();
  }

  private OutputFile file(JobContext context, String path) {
    Stream<String> parts =
        Stream.of("model", "paths", "points", "autoencoder", "_geodesic.json")
            .filter(part -> folder != null)
            .map(part -> folder + "/" + part);
    List<String> inputs =
        Stream.concat(parts, Stream.of(model, paths, points, decoder, config))
            .filter(Objects::nonNull)
            .toList();
    return context.checkOutputFile(path, inputs);
  }
}
