package geodesic.spark.internal.examples;

import geodesic.BadInputException;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.io.image.PictureRenderer;
import geodesic.spark.internal.meshes.MeshText;
import geodesic.spark.internal.progress.Feedback;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** One experiment: its data, how it is learned, and how a row is shown. */
public interface Example {
  /**
   * The choices that keep an example short. The command line overrides them.
   *
   * @param pairs how many random pairs are solved
   */
  record Setup(
      AutoencoderKind kind,
      int latent,
      int autoencoderSteps,
      int projectionSteps,
      String metric,
      int pairs) {}

  /**
   * Makes or reads an example's data.
   *
   * @param inputs the user's files and folders
   */
  static Example named(String name, Configuration hadoop, List<String> inputs, long seed) {
    if (!inputs.isEmpty() && name.matches("letter|object")) {
      throw new BadInputException(
          "The example '" + name + "' draws its data, and takes no --input.");
    }
    return switch (name) {
      case "letter" -> new Letter(seed);
      case "object" -> new RotatingObject(seed);
      case "mocap" -> MotionCapture.read(MeshText.all(hadoop, inputs, List.of("asf", "amc")));
      case "meshes" ->
          inputs.isEmpty()
              ? new Shells(Coil.meshes(seed), seed)
              : Shells.read(MeshText.all(hadoop, inputs, List.of("obj")), seed);
      default ->
          throw new BadInputException(
              "There is no example '" + name + "'. Give letter, object, mocap or meshes.");
    };
  }

  String title();

  Setup setup();

  Samples samples();

  /**
   * Makes the samples, which may take minutes. Later calls of {@link #samples()} give the same.
   *
   * @param newShapes how many shapes to add to some meshes, if the user said
   */
  default Samples samples(@Nullable Integer newShapes, Feedback feedback) {
    return samples();
  }

  /** Tells whether a row passes through itself, if rows are surfaces. */
  default Optional<Predicate<double[]>> selfIntersection() {
    return Optional.empty();
  }

  /** The picture of a decoded row. By default rows are images. */
  default BufferedImage draw(double[] row) {
    return PictureRenderer.fit(samples().shape(), new double[][] {samples().rows()[0]}).draw(row);
  }

  /** The exact geodesic distance of two rows, where it is known. */
  default OptionalDouble distance(int source, int target) {
    return OptionalDouble.empty();
  }

  /** A decoded row in formats other than a picture, by the ending of a file's name. */
  default Map<String, byte[]> exports(double[] row) {
    return Map.of();
  }
}
