package geodesic.spark.internal.pipeline;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.examples.Example;
import geodesic.spark.internal.examples.ExampleFigures;
import geodesic.spark.internal.examples.Samples;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderOptions;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderStep;
import geodesic.spark.internal.jobs.encode.EncoderInput;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.jobs.train.TrainStep;
import geodesic.spark.internal.models.MetricOptions;
import geodesic.spark.internal.models.MetricSource;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What {@code demo} and {@code example} do: an example's data, through the whole pipeline.
 *
 * @param inputs the files that the example was made from
 * @param newShapes how many shapes to make from meshes; null leaves it to the example
 * @param latent the length of a code
 * @param autoencoderSizes the sizes and the schedule of the autoencoder
 * @param pairs the path of a table of pairs, or {@code random:N}
 */
public record ExamplePipeline(
    Example example,
    List<String> inputs,
    @Nullable Integer newShapes,
    int latent,
    TrainOptions autoencoderSizes,
    TrainOptions trainOptions,
    String pairs,
    String metric,
    SolverOptions solverOptions,
    String output) {
  private static final String DATA = "data";
  private static final String ROWS = "rows.npy";
  private static final String DISTANCES = "distances.csv";

  /** Makes the data, takes the folder and fills it. */
  public void run(JobContext context) {
    Example.Setup setup = example.setup();
    MetricSource lengths =
        MetricSource.awaitingDecoder(
            context.hadoop(),
            new MetricOptions(
                metric, null, null, List.of(), null, null, null, null, null, List.of()));
    OutputFolder folder = context.checkOutput(output, "run", Pairs.check(pairs, inputs));
    Samples samples = example.samples(newShapes, context.feedback());
    AutoencoderOptions options =
        new AutoencoderOptions(
            setup.kind(),
            latent,
            null,
            samples.links().isEmpty() ? null : folder.resolve(DATA + "/" + DISTANCES),
            null,
            null,
            null,
            autoencoderSizes);
    Pairs requested = Pairs.open(context.spark(), pairs, InputOptions.defaults(), context.seed());

    folder.claim();
    PipelineSteps steps = new PipelineSteps(context, folder);
    OutputFolder data = steps.child(DATA);
    write(context, samples, data);
    EncoderInput rows =
        EncoderInput.read(
            context.spark(), data.resolve(ROWS), Role.POINTS, InputOptions.defaults());
    AutoencoderStep step = new AutoencoderStep(rows.table(), options, InputOptions.defaults());
    lengths.with(step.untrained()).check(step.untrained().dimension());
    PipelineSteps.Encoded encoded = steps.trainAndEncode(step, rows);
    ExampleFigures figures = new ExampleFigures(example, encoded.model());
    steps.trainSolveAndReport(
        new TrainStep(encoded.points(), trainOptions.orSteps(setup.projectionSteps())),
        new PipelineSteps.Solving(
            encoded.points(), requested, lengths.with(encoded.model()), solverOptions),
        new PipelineSteps.Reporting(
            example.title(),
            null,
            report ->
                figures
                    .write(
                        report, new StoredTable(context.hadoop(), folder.resolve("paths")), folder)
                    .forEach(context.out()::println)));
  }

  private static void write(JobContext context, Samples samples, OutputFolder data) {
    data.claim();
    data.write(ROWS, samples.npy());
    data.write("names.csv", samples.namesCsv());
    if (!samples.links().isEmpty()) {
      data.write(DISTANCES, samples.linksCsv());
    }
    Map<String, Long> counts = Map.of("rows", (long) samples.rows().length);
    data.finish(new Provenance(context.optionsInForce(), context.seed(), counts, Map.of()));
  }
}
