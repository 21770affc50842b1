package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderOptions;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderStep;
import geodesic.spark.internal.jobs.encode.EncodeStep;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.jobs.train.TrainStep;
import geodesic.spark.internal.models.MetricSource;
import geodesic.spark.internal.pipeline.RunReport;
import geodesic.spark.internal.report.NearestRows;
import geodesic.spark.internal.report.ReportBuilder;
import geodesic.spark.internal.report.Strip;
import geodesic.spark.internal.report.StripJson;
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
      "  geodesic run --input questions.csv --text-column text --encoder minilm --output result",
      "  geodesic run --input images/ --encoder pca:10 --pairs random:100000 --output result",
      "  geodesic run --input images/ --autoencoder vae --metric pullback --output result"
    })
final class RunCommand extends EncodingPipeline {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "DATA",
      description = "Latent points, or data to encode: a file or a folder.")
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

  @Option(
      names = "--autoencoder",
      paramLabel = "KIND",
      description = "Train an autoencoder, as encoder and decoder: " + AutoencoderFlags.KINDS)
  private @Nullable String autoencoder;

  @Mixin private AutoencoderFlags autoencoderFlags;
  @Mixin private MetricFlags metricFlags;
  @Mixin private EncodeFlags encodeFlags;
  @Mixin private InputFlags inputFlags;

  /** The rows that {@code --encoder} was given, and their codes. */
  private record Encoding(PointTable data, PointTable codes) {}

  private @Nullable Encoding done;

  @Override
  void run() {
    TrainOptions trainOptions = trainFlags.options(solveFlags.quality, seed());
    SolverOptions solverOptions = solveFlags.options();
    InputOptions inputOptions = inputFlags.options();
    AutoencoderOptions learning = autoencoderOptions(trainOptions);
    if (encoder == null && encodeFlags.textColumn != null) {
      throw new BadInputException(
          "--text-column needs the folder of a model of text as --encoder.");
    }
    EncodeStep encoding =
        encoder == null ? null : EncodeStep.open(hadoop(), encodeFlags.options(encoder));
    MetricSource metric = metric();
    List<String> inputs = new ArrayList<>(metricFlags.options().inputs());
    inputs.addAll(encoding == null ? List.of(input) : encoding.inputs(input));
    inputs.addAll(autoencoderFlags.inputs());
    OutputFolder folder = checkOutput(output, "run", Pairs.check(pairs, inputs));
    PointTable points =
        encoding == null
            ? PointTable.read(spark(), input, inputOptions)
            : encoding.read(spark(), input, inputOptions);
    Pairs requested = Pairs.open(spark(), pairs, inputOptions, seed());

    TrainStep training;
    if (learning != null) {
      AutoencoderStep step = new AutoencoderStep(points, learning, inputOptions);
      AutoencoderModel untrained = step.untrained();
      metric.with(untrained).check(untrained.dimension());
      begin(folder, points, requested);
      Encoded encoded = trainAndEncode(step, points, folder);
      metric = metric.with(encoded.model());
      points = encoded.points();
      training = new TrainStep(points, trainOptions);
    } else if (encoding != null) {
      EncodeStep.Checked checked = encoding.check(points, feedback());
      metric.check(checked.dimension());
      begin(folder, points, requested);
      done = new Encoding(points, encode(checked, folder));
      points = done.codes;
      training = new TrainStep(points, trainOptions);
    } else {
      metric.check(points.dimension());
      points.requireUniqueIds();
      training = new TrainStep(points, trainOptions);
      begin(folder, points, requested);
    }
    trainSolveAndReport(input, training, points, requested, metric, solverOptions, folder);
  }

  @Override
  void illustrate(ReportBuilder report, OutputFolder folder) {
    super.illustrate(report, folder);
    if (done != null && !report.hasStrips() && NearestRows.canShow(done.data)) {
      List<Strip> strips = NearestRows.strips(report.pairs(), done.codes, done.data);
      folder.write(RunReport.NEAREST, StripJson.write(strips));
      report.strips(strips);
    }
  }

  @Override
  @Nullable String labelColumn(PointTable points) {
    return Columns.usualLabels(points.rows(), inputFlags.options().labelColumns());
  }

  private @Nullable AutoencoderOptions autoencoderOptions(TrainOptions projection) {
    if (autoencoder == null) {
      if (autoencoderFlags.anyGiven() || sizeFlags.anyGiven()) {
        throw new BadInputException(
            "An option of an autoencoder, such as --latent, needs --autoencoder: "
                + AutoencoderFlags.KINDS);
      }
      return null;
    }
    if (encoder != null) {
      throw new BadInputException("--autoencoder trains the encoder, so leave out --encoder.");
    }
    return autoencoderFlags.options(autoencoder, sizeFlags.options(projection, null));
  }

  /** An autoencoder that encodes is also the decoder, unless another is named. */
  private MetricSource metric() {
    if (autoencoder != null) {
      return MetricSource.awaitingDecoder(hadoop(), metricFlags.options());
    }
    if (encoder != null
        && !encoder.matches("(?i)pca:.*")
        && AutoencoderModel.isIn(hadoop(), encoder)) {
      return MetricSource.awaitingDecoder(hadoop(), metricFlags.options())
          .with(AutoencoderModel.load(hadoop(), encoder));
    }
    return MetricSource.read(hadoop(), metricFlags.options());
  }

  private void begin(OutputFolder folder, PointTable points, Pairs requested) {
    folder.resume();
    points.notes().forEach(feedback()::note);
    requested.notes().forEach(feedback()::note);
  }
}
