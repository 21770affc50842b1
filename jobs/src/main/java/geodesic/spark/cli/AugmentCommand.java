package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.jobs.augment.AugmentOptions;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import geodesic.spark.internal.jobs.augment.AugmentStep;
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
    new AugmentStep(
            request(geometryFlags, points, inputOptions, solveFlags.options(), output),
            options,
            images)
        .run(this);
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
