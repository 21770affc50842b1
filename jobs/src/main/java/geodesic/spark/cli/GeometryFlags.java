package geodesic.spark.cli;

import geodesic.spark.internal.models.ManifoldOptions;
import geodesic.spark.internal.models.MetricOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that choose the manifold and the metric. */
final class GeometryFlags {
  @Option(
      names = "--model",
      paramLabel = "DIR",
      description = "A trained model. Required, unless a manifold of your own is given.")
  private @Nullable String model;

  @Option(
      names = "--projection",
      paramLabel = "FILE",
      description = "An ONNX or TorchScript file that gives the nearest point of your manifold.")
  private @Nullable String projection;

  @Option(
      names = "--distance-function",
      paramLabel = "FILE",
      description = "An ONNX or TorchScript file that gives the distance to your manifold.")
  private @Nullable String distanceFunction;

  @Option(
      names = "--manifold",
      paramLabel = "CLASS",
      description = "Your own Manifold or DistanceFunction, or none for no constraint.")
  private @Nullable String manifold;

  @Option(
      names = "--samples",
      paramLabel = "POINTS",
      description = "Points that cover your own manifold, so that paths start from routes on it.")
  private @Nullable String samples;

  @Option(
      names = "--resolution",
      paramLabel = "S",
      description =
          "A length well below your manifold's radii of curvature. Default: from the points.")
  private @Nullable Double resolution;

  @Mixin private DenoiserFlags denoiserFlags;
  @Mixin private MetricFlags metricFlags;

  MetricOptions metric() {
    return metricFlags.options();
  }

  ManifoldOptions manifold() {
    return new ManifoldOptions(
        model,
        manifold,
        projection,
        distanceFunction,
        samples,
        resolution,
        denoiserFlags.options());
  }
}
