package geodesic.spark.cli;

import geodesic.spark.internal.models.GeometryFiles;
import geodesic.spark.internal.models.ManifoldOptions;
import geodesic.spark.internal.models.MetricOptions;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that choose the manifold and the metric. {@link SolveCommand} shows their use. */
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

  /** The paths that these options read, and a command's other inputs. */
  List<String> inputs(String... others) {
    return Stream.of(manifold().inputs(), metricFlags.options().inputs(), List.of(others))
        .flatMap(List::stream)
        .toList();
  }

  /** Checks the options and reads their files. Does not start Spark. */
  GeometryFiles read(Configuration hadoop) {
    return read(hadoop, metric());
  }

  GeometryFiles read(Configuration hadoop, MetricOptions metric) {
    return new GeometryFiles(hadoop, manifold(), metric);
  }

  MetricOptions metric() {
    return metricFlags.options();
  }

  private ManifoldOptions manifold() {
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
