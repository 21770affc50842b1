package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.encode.EncodeStep;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.model.MetricSource;
import geodesic.spark.output.OutputFolder;
import geodesic.spark.solve.Pairs;
import geodesic.spark.train.TrainOptions;
import geodesic.spark.train.TrainStep;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "Encode, train, solve and report in one go.",
    footer = {
      "  geodesic run --input embeddings.csv --output result",
      "  geodesic run --input images/ --encoder pca:10 --pairs random:100000 --output result"
    })
final class RunCommand extends PipelineCommand {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "DATA",
      description = "Latent points, or data for --encoder: a file or a folder.")
  private String input;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "The folder for model/, paths/, report.html and, with an encoder, points/.")
  private String output;

  @Option(names = "--encoder", paramLabel = "E", description = EncodeFlags.ENCODER_HELP)
  private @Nullable String encoder;

  @Option(
      names = "--pairs",
      paramLabel = "PAIRS",
      description = SolveFlags.PAIRS_HELP + " Default: ${DEFAULT-VALUE}.")
  private String pairs = "random:1000";

  @Mixin private MetricFlags metricFlags;
  @Mixin private EncodeFlags encodeFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    TrainOptions trainOptions = trainFlags.options(seed());
    SolverOptions solverOptions = solveFlags.options();
    InputOptions inputOptions = inputFlags.options();
    EncodeStep encoding =
        encoder == null ? null : EncodeStep.open(hadoop(), encodeFlags.options(encoder));
    MetricSource metric = MetricSource.read(hadoop(), metricFlags.options());
    List<String> inputs = new ArrayList<>(metricFlags.options().inputs());
    inputs.addAll(encoding == null ? List.of(input) : encoding.inputs(input));
    OutputFolder folder = checkOutput(output, "run", Pairs.check(pairs, inputs));
    PointTable points = PointTable.read(spark(), input, inputOptions);
    Pairs requested = Pairs.open(spark(), pairs, inputOptions, seed());

    TrainStep training;
    if (encoding == null) {
      metric.check(points.dimension());
      points.requireUniqueIds();
      training = new TrainStep(points, trainOptions);
      begin(folder, points, requested);
    } else {
      EncodeStep.Checked checked = encoding.check(points, feedback());
      metric.check(checked.dimension());
      begin(folder, points, requested);
      OutputFolder encoded = child(folder, "points");
      int dimension = checked.write(encoded, optionsInForce(), seed()).dimension();
      out().println("Encoded the input to " + dimension + " dimensions: " + encoded);
      points = PointTable.read(spark(), encoded.path(), InputOptions.defaults());
      training = new TrainStep(points, trainOptions);
    }
    trainSolveAndReport(input, training, points, requested, metric, solverOptions, folder);
  }

  private void begin(OutputFolder folder, PointTable points, Pairs requested) {
    folder.claim();
    points.notes().forEach(feedback()::note);
    requested.notes().forEach(feedback()::note);
  }
}
