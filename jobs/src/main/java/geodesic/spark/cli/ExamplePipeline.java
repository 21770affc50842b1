package geodesic.spark.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.examples.Example;
import geodesic.spark.internal.examples.Samples;
import geodesic.spark.internal.examples.Showcase;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderOptions;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderStep;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.jobs.train.TrainStep;
import geodesic.spark.internal.models.MetricOptions;
import geodesic.spark.internal.models.MetricSource;
import geodesic.spark.internal.report.ReportBuilder;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code demo} and {@code example} share: an example's data, through the whole pipeline. */
abstract class ExamplePipeline extends EncodingPipeline {
  private static final String DATA = "data";
  private static final String ROWS = "rows.npy";
  private static final String DISTANCES = "distances.csv";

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

  private @Nullable Showcase showcase;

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
    MetricSource lengths =
        MetricSource.awaitingDecoder(
            hadoop(),
            new MetricOptions(
                metric, null, null, List.of(), null, null, null, null, null, List.of()));
    OutputFolder folder = checkOutput(output, "run", Pairs.check(pairs, inputs));
    Samples samples = example.samples(newShapes, feedback());
    AutoencoderOptions options =
        new AutoencoderOptions(
            setup.kind(),
            requireNonNullElse(latent, setup.latent()),
            null,
            samples.links().isEmpty() ? null : folder.resolve(DATA + "/" + DISTANCES),
            null,
            null,
            null,
            sizeFlags.options(trainOptions, setup.autoencoderSteps()));
    Pairs requested = Pairs.open(spark(), pairs, InputOptions.defaults(), seed());

    folder.claim();
    OutputFolder data = child(folder, DATA);
    write(samples, data);
    PointTable rows = PointTable.read(spark(), data.resolve(ROWS), InputOptions.defaults());
    AutoencoderStep step = new AutoencoderStep(rows, options, InputOptions.defaults());
    lengths.with(step.untrained()).check(step.untrained().dimension());
    Encoded encoded = trainAndEncode(step, rows, folder);
    showcase = new Showcase(example, encoded.model());
    trainSolveAndReport(
        example.title(),
        new TrainStep(encoded.points(), trainOptions.orSteps(setup.projectionSteps())),
        encoded.points(),
        requested,
        lengths.with(encoded.model()),
        solverOptions,
        folder);
  }

  private void write(Samples samples, OutputFolder data) {
    data.claim();
    data.write(ROWS, samples.npy());
    data.write("names.csv", samples.namesCsv());
    if (!samples.links().isEmpty()) {
      data.write(DISTANCES, samples.linksCsv());
    }
    Map<String, Long> counts = Map.of("rows", (long) samples.rows().length);
    data.finish(new Provenance(optionsInForce(), seed(), counts, Map.of()));
  }

  @Override
  final void illustrate(ReportBuilder report, OutputFolder folder) {
    super.illustrate(report, folder);
    StoredTable paths = new StoredTable(hadoop(), folder.resolve("paths"));
    requireNonNull(showcase).write(report, paths, folder).forEach(out()::println);
  }
}
