package geodesic.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Inputs that several tests share. */
public final class TestData {
  /** A learned unit sphere in three dimensions. */
  public static final Path SPHERE_MODEL =
      Path.of("../lib-geodesic/src/test/resources/geodesic/model/v1").toAbsolutePath().normalize();

  /**
   * A model of rough data: two thick half circles with the labels 0 and 1, and a far clump with 2.
   */
  public static final Path MOONS_MODEL = SPHERE_MODEL.resolveSibling("v2");

  /** Its points: 400, 400 and 60, in six coordinates. */
  public static final Path MOONS = SPHERE_MODEL.resolveSibling("v2-points.csv");

  private TestData() {}

  /** Writes points with their positions as ids, and then any further lines. */
  public static Path csv(Path file, double[][] points, String... moreLines) throws IOException {
    List<String> lines = new ArrayList<>();
    lines.add(
        IntStream.range(0, points[0].length)
            .mapToObj(f -> "z" + f)
            .collect(Collectors.joining(",", "id,", "")));
    for (int i = 0; i < points.length; i++) {
      lines.add(
          Arrays.stream(points[i])
              .mapToObj(Double::toString)
              .collect(Collectors.joining(",", i + ",", "")));
    }
    lines.addAll(List.of(moreLines));
    return Files.write(file, lines);
  }
}
