package geodesic.spark.cli;

import static java.util.Objects.requireNonNullElse;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.examples.Example;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.pipeline.ExamplePipeline;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that {@code demo} and {@code example} share. */
abstract class AbstractExampleCommand extends PipelineCommand {

  @Option(
      names = "--pairs",
      paramLabel = "PAIRS",
      description = SolveFlags.PAIRS_HELP + " Default: some random ones.")
  private @Nullable String pairs;

  @Option(
      names = "--metric",
      paramLabel = "M",
      description = "As for solve, through the autoencoder. Default: the paper's choice.")
  private @Nullable String metric;

  @Option(names = "--latent", paramLabel = "N", description = "The length of a code.")
  private @Nullable Integer latent;

  final void runExample(
      String name, List<String> inputs, @Nullable Integer newShapes, String output) {
    TrainOptions trainOptions = trainFlags.options(solveFlags.quality, seed());
    SolverOptions solverOptions = solveFlags.options();
    if ("shells".equalsIgnoreCase(metric)) {
      throw new BadInputException(
          "An example does not take --metric shells. Give its model, its autoencoder as --decoder"
              + " and a --mesh to solve instead.");
    }
    Example example = Example.named(name, hadoop(), inputs, seed());
    Example.Setup setup = example.setup();
    // The record of the options is where the report learns them.
    metric = requireNonNullElse(metric, setup.metric());
    pairs = requireNonNullElse(pairs, Pairs.RANDOM + setup.pairs());
    TrainOptions sizes = sizeFlags.options(trainOptions, setup.autoencoderSteps());
    new ExamplePipeline(
            example,
            inputs,
            newShapes,
            requireNonNullElse(latent, setup.latent()),
            sizes,
            trainOptions,
            pairs,
            metric,
            solverOptions,
            output)
        .run(this);
  }
}
