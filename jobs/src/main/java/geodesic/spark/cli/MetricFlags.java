package geodesic.spark.cli;

import geodesic.spark.internal.models.MetricOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options on how lengths are measured. */
final class MetricFlags {
  @Option(
      names = "--metric",
      paramLabel = "M",
      description =
          "euclidean, diffusion, pullback, spherical, rotations, shells, kl, kl-vmf, or a class."
              + " Default: euclidean.")
  private @Nullable String metric;

  @Option(
      names = "--decoder",
      paramLabel = "D",
      description =
          "For the metric: an ONNX or TorchScript file, an autoencoder, a saved PCA, or identity.")
  private @Nullable String decoder;

  @Mixin private DecoderFlags decoderFlags;

  @Option(
      names = "--components",
      paramLabel = "N",
      description = "Values in each decoded direction (default: 3) or rotation (3, 4, 6 or 9).")
  private @Nullable Integer components;

  @Option(
      names = "--mesh",
      paramLabel = "FILE",
      description =
          "For shells: an OBJ file with the triangles. A point holds x, y, z of each vertex.")
  private @Nullable String mesh;

  @Option(
      names = "--thickness",
      paramLabel = "T",
      description =
          "For shells: weighs bending against stretching. Default: 2%% of the root of the area.")
  private @Nullable Double thickness;

  @Option(
      names = "--variance",
      paramLabel = "V",
      description = "For kl: a fixed variance. Default: the decoder's second output, else 1.")
  private @Nullable Double variance;

  @Option(
      names = "--concentration",
      paramLabel = "C",
      description = "For kl-vmf: a fixed one. Default: the decoder's second output, else 1.")
  private @Nullable Double concentration;

  @Option(
      names = "--spread-output",
      paramLabel = "NAME",
      description =
          "Which output is the variance or concentration; second-half if it is joined on.")
  private @Nullable String spreadOutput;

  @Option(
      names = "--spread-form",
      paramLabel = "FORM",
      description =
          "log-variance, variance, log-std, std, concentration or log-concentration. Default: from"
              + " the output's name.")
  private @Nullable String spreadForm;

  @Option(
      names = "--jars",
      paramLabel = "JAR",
      split = ",",
      description = "Jars with your own classes.")
  private List<String> jars = new ArrayList<>();

  MetricOptions options() {
    return new MetricOptions(
        metric,
        decoder,
        decoderFlags.output,
        List.copyOf(decoderFlags.shape),
        components,
        variance,
        concentration,
        spreadOutput,
        spreadForm,
        List.copyOf(jars),
        mesh,
        thickness);
  }
}
