package geodesic.spark.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Run the whole pipeline on drawn images of a rotated and scaled letter A.",
    footer = "  geodesic demo")
final class DemoCommand extends AbstractExampleCommand {
  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "The folder for the results. Default: ${DEFAULT-VALUE}.")
  private String output = "geodesic-demo";

  @Override
  void run() {
    runExample("letter", List.of(), null, output);
  }
}
