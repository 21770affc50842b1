package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.model.MetricSource;
import geodesic.spark.output.OutputFolder;
import geodesic.spark.output.Provenance;
import geodesic.spark.run.SwissRoll;
import geodesic.spark.solve.Pairs;
import geodesic.spark.train.TrainOptions;
import geodesic.spark.train.TrainStep;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Run the whole pipeline on a rolled-up sheet of generated points.",
    footer = "  geodesic demo")
final class DemoCommand extends PipelineCommand {
  private static final String DATA = "points.csv";
  private static final int POINTS = 8000;
  private static final int PAIRS = 2000;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "The folder for the results. Default: ${DEFAULT-VALUE}.")
  private String output = "geodesic-demo";

  @Override
  void run() {
    TrainOptions trainOptions = trainFlags.options(seed());
    SolverOptions solverOptions = solveFlags.options();
    OutputFolder folder = checkOutput(output, "run", List.of());
    folder.claim();
    OutputFolder data = child(folder, "points");
    data.claim();
    data.write(DATA, SwissRoll.csv(POINTS, seed()));
    data.finish(new Provenance(optionsInForce(), seed(), Map.of("rows", (long) POINTS), Map.of()));
    PointTable points = PointTable.read(spark(), data.resolve(DATA), InputOptions.defaults());
    trainSolveAndReport(
        "Demo: a rolled-up sheet",
        new TrainStep(points, trainOptions),
        points,
        new Pairs.Random(PAIRS, seed()),
        MetricSource.euclidean(),
        solverOptions,
        folder);
  }
}
