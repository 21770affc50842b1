package geodesic.spark.cli;

import geodesic.spark.input.InputOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options on how a table of velocities is read. */
final class VelocityFlags {
  @Option(
      names = "--velocity-columns",
      split = ",",
      paramLabel = "NAME",
      description = "As --columns, for the velocities. Default: detected.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--velocity-id-column",
      paramLabel = "NAME",
      description = "As --id-column, for the velocities. Default: the same.")
  private @Nullable String idColumn;

  /** The points' options on how text is written apply too; their columns and format do not. */
  InputOptions options(InputOptions ofPoints) {
    return InputOptions.builder()
        .columns(columns)
        .idColumn(idColumn != null ? idColumn : ofPoints.idColumn())
        .delimiter(ofPoints.delimiter())
        .encoding(ofPoints.encoding())
        .decimal(ofPoints.decimal())
        .headerLine(ofPoints.headerLine())
        .skipBadRows(ofPoints.skipBadRows())
        .build();
  }
}
