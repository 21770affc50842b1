package geodesic.spark.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "mean",
    description = {
      "Find the Frechet mean of each group of points.",
      "The first --label-column names the groups. Without one, all points are one group."
    },
    footer = "  geodesic mean --model model --points points.csv --label-column kind --output means")
final class MeanCommand extends CalculusCommand {
  @Mixin private SolveFlags solveFlags;

  @Override
  void run() {
    steps(solveFlags.options()).mean();
  }
}
