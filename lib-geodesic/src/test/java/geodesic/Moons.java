package geodesic;

import geodesic.internal.linalg.Vectors;
import geodesic.model.ManifoldModel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Two thick, interleaved half circles of 400 points each in six coordinates, and a far clump of 60.
 * The fixtures of formats 2 and 3 were trained on them, and must never be regenerated.
 */
public final class Moons {
  public static final Path MODEL = Path.of("src/test/resources/geodesic/model/v2");
  public static final double[][] POINTS = read();

  private Moons() {}

  public static ManifoldModel model() {
    return model(MODEL);
  }

  public static ManifoldModel model(Path folder) {
    try {
      return ManifoldModel.load(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static double[][] read() {
    try {
      return Files.readAllLines(MODEL.resolveSibling("v2-points.csv")).stream()
          .skip(1)
          .map(
              line ->
                  Arrays.stream(line.split(",", -1))
                      .skip(2)
                      .mapToDouble(Double::parseDouble)
                      .toArray())
          .toArray(double[][]::new);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A point of the first half circle, which no training saw. */
  public static double[] onArc(double angle) {
    return new double[] {Math.cos(angle), Math.sin(angle), 0, 0, 0, 0};
  }

  /** The distance to the nearest of the points. */
  public static double stray(double[] point) {
    return Arrays.stream(POINTS)
        .mapToDouble(other -> Vectors.distance(point, other))
        .min()
        .orElseThrow();
  }
}
