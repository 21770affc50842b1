package geodesic.spark.cli;

import geodesic.spark.internal.jobs.export.Export;
import geodesic.spark.internal.jobs.export.ExportOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "export",
    description =
        "Turn a table into one CSV, JSON Lines or NumPy file, or distances into a matrix.",
    footer = {
      "  geodesic export --input result/paths --output paths.csv --select source,target,length",
      "  geodesic export --input distances --output matrix.npy --fill max"
    })
final class ExportCommand extends JobCommand {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "TABLE",
      description = "A folder of Parquet that a command wrote.")
  private String input;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE",
      description = "A .csv, .jsonl (either with .gz) or .npy, or for --top-k distances an .npz.")
  private String output;

  @Option(
      names = "--select",
      paramLabel = "COLUMN",
      split = ",",
      description = "The columns. Default: all, and for .npy the paths or vectors.")
  private List<String> select = new ArrayList<>();

  @Option(
      names = "--matrix",
      description = "A row and a column for each point. The default for distances as .npy.")
  private boolean matrix;

  @Option(
      names = "--fill",
      paramLabel = "VALUE",
      description =
          "For entries of a matrix without a distance: a number, inf or max. Default: nan.")
  private @Nullable String fill;

  @Option(
      names = "--raw-text",
      description = "In CSV, put no ' before text that a spreadsheet would run as a formula.")
  private boolean rawText;

  @Override
  void run() throws IOException {
    ExportOptions options =
        new ExportOptions(input, output, select, matrix, fill, rawText, common.overwrite);
    Export.run(hadoop(), options, feedback()).forEach(out()::println);
  }
}
