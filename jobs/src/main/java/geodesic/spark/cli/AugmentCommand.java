package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.augment.AugmentJob;
import geodesic.spark.internal.jobs.augment.AugmentOptions;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import geodesic.spark.internal.jobs.table.DryRun;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.models.DataDecoder;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GeometryFiles;
import geodesic.spark.internal.models.MetricOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "augment",
    description = "Make new samples along geodesics between the points.",
    footer = {
      "  geodesic augment --model model --points points --count 10000 --output samples",
      "  geodesic augment --model model --points points --count 10000 --label-column label \\",
      "    --balance --decoder decoder.onnx --images --output samples"
    })
final class AugmentCommand extends TableCommand {
  @Option(
      names = "--points",
      required = true,
      paramLabel = "POINTS",
      description = "The points to pair.")
  private String points;

  @Option(
      names = "--count",
      required = true,
      paramLabel = "N",
      description = "How many samples to make.")
  private long count;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUT",
      description = "The folder for the samples, as Parquet.")
  private String output;

  @Option(
      names = "--between",
      paramLabel = "WHAT",
      description =
          "class, neighbours, classes, unlabelled or any. Default: class with --label-column, else any.")
  private @Nullable Between between;

  @Option(
      names = "--neighbours",
      paramLabel = "K",
      description =
          "Pair a point with one of its K nearest. Default: 10, with --between neighbours.")
  private @Nullable Integer neighbours;

  @Option(
      names = "--t",
      paramLabel = "DIST",
      description =
          "Where on a path: uniform, uniform:LOW,HIGH, beta:A[,B] or a number. Default: uniform, or near the unlabelled end.")
  private @Nullable String shares;

  @Option(
      names = "--extrapolate",
      paramLabel = "E",
      description = "Shoot beyond the target instead, by up to E times the path's length.")
  private double extrapolation;

  @Option(names = "--balance", description = "Fill up the smallest classes first.")
  private boolean balance;

  @Option(names = "--images", description = DecodeCommand.IMAGES_HELP)
  private boolean images;

  @Mixin private GeometryFlags geometryFlags;
  @Mixin private SolveFlags solveFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    InputOptions inputOptions = inputFlags.options();
    AugmentOptions options = options(inputOptions.labelColumns());
    SolverOptions solverOptions = solveFlags.options();
    MetricOptions metric = geometryFlags.metric();
    String decoderPath = metric.decoder();
    if (images && decoderPath == null) {
      throw new BadInputException("--images needs --decoder.");
    }
    OutputFolder folder = checkOutput(output, "augmented", geometryFlags.inputs(points));
    GeometryFiles files = geometryFlags.read(hadoop(), metric.withoutUnusedDecoder());
    PointTable table = PointTable.read(spark(), points, inputOptions);
    Geometry geometry = files.fit(table, inputOptions);
    AugmentJob job = new AugmentJob(geometry, table, solverOptions, options);
    List<String> notes = new ArrayList<>(table.notes());
    notes.addAll(geometry.notes());
    notes.addAll(job.notes());
    Job planned = job.plan();
    if (decoderPath != null) {
      DataDecoder decoder =
          new DataDecoder(
              hadoop(),
              decoderPath,
              metric.decoderOutput(),
              metric.decoderShape(),
              table.dimension());
      decoder.notes().stream().filter(line -> !notes.contains(line)).forEach(notes::add);
      planned = job.planDecoded(decoder, images && !dryRun, folder);
    }
    notes.forEach(feedback()::note);
    if (dryRun) {
      print(DryRun.of(planned));
      print(images ? List.of("The images of --images come on top of that.") : List.of());
      return;
    }
    TableStep.Result made = tableStep(geometry).write(planned, "Sampling", folder);
    print(made.summary("Made", folder));
    print(job.redrawn(count - made.kept()));
    print(job.straight());
  }

  private AugmentOptions options(List<String> labels) {
    if (labels.size() > 1) {
      throw new BadInputException("augment takes one --label-column, not " + labels + ".");
    }
    String label = labels.isEmpty() ? null : labels.get(0);
    return AugmentOptions.of(
        count, label, between, neighbours, shares, extrapolation, balance, seed());
  }
}
