package geodesic.spark.cli;

import static java.util.Objects.requireNonNullElse;

import geodesic.BadInputException;
import geodesic.spark.internal.projection.DenoiserOptions;
import geodesic.spark.internal.projection.DenoiserOptions.Prediction;
import geodesic.spark.internal.projection.DenoiserOptions.Schedule;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that make a user's diffusion model the projection. */
final class DenoiserFlags {
  @Option(
      names = "--denoiser",
      paramLabel = "FILE",
      description = "Your diffusion model: an ONNX or TorchScript file of points and a time.")
  private @Nullable String file;

  @Option(
      names = "--denoiser-level",
      paramLabel = "S",
      description = "The standard deviation of the noise in its input, at the time to use.")
  private @Nullable Double level;

  @Option(
      names = "--denoiser-time",
      paramLabel = "T",
      description = "Its second input at that level, such as a time step. Default: the level.")
  private @Nullable Double time;

  @Option(
      names = "--denoiser-predicts",
      paramLabel = "WHAT",
      description = "noise, clean or velocity. Default: noise.")
  private @Nullable Prediction prediction;

  @Option(
      names = "--denoiser-schedule",
      paramLabel = "NAME",
      description = "vp (variance preserving), ve (variance exploding) or flow. Default: vp.")
  private @Nullable Schedule schedule;

  @Option(
      names = "--denoiser-shape",
      paramLabel = "N",
      split = ",",
      description =
          "The shape in which it takes a point, such as 4,8,8. Default: as declared, or flat.")
  private List<Integer> shape = new ArrayList<>();

  @Nullable DenoiserOptions options() {
    if (file == null) {
      if (!shape.isEmpty()
          || Stream.of(level, time, prediction, schedule).anyMatch(Objects::nonNull)) {
        throw new BadInputException("The --denoiser-... options need --denoiser FILE.");
      }
      return null;
    }
    if (level == null) {
      throw new BadInputException(
          "--denoiser needs --denoiser-level, the standard deviation of the noise in its input.");
    }
    return new DenoiserOptions(
        file,
        level,
        requireNonNullElse(time, level),
        requireNonNullElse(prediction, Prediction.NOISE),
        requireNonNullElse(schedule, Schedule.VP),
        shape);
  }
}
