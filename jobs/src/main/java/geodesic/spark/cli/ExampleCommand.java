package geodesic.spark.cli;

import geodesic.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "example",
    description = "Run one of the paper's experiments, from its data to pictures.",
    footer = {
      "  geodesic example object",
      "  geodesic example mocap --input 86.asf 86_01.amc 86_09.amc",
      "  geodesic example meshes --input frames/"
    })
final class ExampleCommand extends AbstractExampleCommand {
  @Parameters(paramLabel = "NAME", description = "letter, object, mocap or meshes.")
  private String name = "";

  @Option(
      names = "--input",
      arity = "1..*",
      paramLabel = "PATH",
      description =
          "Files or folders. For mocap: an ASF skeleton and its AMC motions. For meshes: OBJ files"
              + " of one mesh; default: 70 coils.")
  private List<String> inputs = new ArrayList<>();

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "The folder for the results. Default: geodesic-NAME.")
  private @Nullable String output;

  @Option(
      names = "--new-shapes",
      paramLabel = "N",
      description =
          "For meshes: how many shapes to make from them. Default: 3000, or none for 1000 meshes or more.")
  private @Nullable Integer newShapes;

  @Override
  void run() {
    if (newShapes != null && newShapes < 0) {
      throw new BadInputException("--new-shapes must be 0 or more, not " + newShapes + ".");
    }
    if (newShapes != null && !name.equals("meshes")) {
      throw new BadInputException("--new-shapes is for the example 'meshes'.");
    }
    runExample(name, inputs, newShapes, Objects.requireNonNullElse(output, "geodesic-" + name));
  }
}
