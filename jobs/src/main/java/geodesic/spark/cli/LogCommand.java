package geodesic.spark.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "log",
    description =
        "Find the velocity that leads from each source to its target: the inverse of shoot.",
    footer = "  geodesic log --model model --points points.csv --pairs pairs.csv --output logs")
final class LogCommand extends CalculusCommand {
  @Option(
      names = "--pairs",
      required = true,
      paramLabel = "PAIRS",
      description = SolveFlags.PAIRS_HELP)
  private String pairs;

  @Mixin private SolveFlags solveFlags;

  @Override
  void run() {
    steps(solveFlags.options()).log(pairs);
  }
}
