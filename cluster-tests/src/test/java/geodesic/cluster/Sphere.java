package geodesic.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;

/** Inputs on the unit sphere, and checks of outputs against its great circles. */
final class Sphere {
  static final int POINTS = 1500;

  /** A training that is short, and just good enough. */
  static final List<Object> BRIEFLY = List.of("--steps", 300, "--width", 32, "--sigma", 0.1);

  private Sphere() {}

  /** A point of a Fibonacci lattice. */
  static double[] point(int id) {
    double z = 1 - (2 * id + 1.0) / POINTS;
    double angle = id * Math.PI * (3 - Math.sqrt(5));
    double radius = Math.sqrt(1 - z * z);
    return new double[] {radius * Math.cos(angle), radius * Math.sin(angle), z};
  }

  static Path writePoints(Path file) throws IOException {
    List<String> lines = new ArrayList<>(List.of("id,x,y,z"));
    for (int id = 0; id < POINTS; id++) {
      double[] point = point(id);
      lines.add(id + "," + point[0] + "," + point[1] + "," + point[2]);
    }
    return Files.write(file, lines);
  }

  static Path writePairs(Path file, int count) throws IOException {
    return Files.write(file, Stream.concat(Stream.of("source,target"), pairs(count)).toList());
  }

  /** The folder is finished, holds each pair once, and its lengths are those of great circles. */
  static void assertSolved(Path folder, int count) throws IOException {
    List<String> found = new ArrayList<>();
    List<Double> errors = new ArrayList<>();
    for (Group row : rows(folder)) {
      int source = id(row, "source");
      int target = id(row, "target");
      found.add(source + "," + target);
      double truth = arc(source, target);
      boolean solved = row.getFieldRepetitionCount("length") > 0;
      errors.add(solved ? Math.abs(number(row, "length") / truth - 1) : 1);
    }
    assertThat(found).hasSize(count);
    assertThat(found.stream().sorted().toList()).isEqualTo(pairs(count).sorted().toList());
    // A straight line would be short by a fifth and more.
    assertThat(errors.stream().sorted().toList().get(count * 9 / 10)).isLessThan(0.03);
  }

  /** The folder names for each point another that is about as near as its nearest. */
  static void assertNearest(Path folder) throws IOException {
    List<Group> rows = rows(folder);
    assertThat(rows.stream().map(row -> id(row, "source"))).hasSize(POINTS).doesNotHaveDuplicates();
    for (Group row : rows) {
      int source = id(row, "source");
      double least =
          IntStream.range(0, POINTS)
              .filter(other -> other != source)
              .mapToDouble(other -> arc(source, other))
              .min()
              .orElseThrow();
      assertThat(arc(source, id(row, "target"))).isBetween(least, 1.1 * least);
    }
  }

  private static double arc(int source, int target) {
    double[] a = point(source);
    double[] b = point(target);
    return Math.acos(Math.max(-1, a[0] * b[0] + a[1] * b[1] + a[2] * b[2]));
  }

  /** The files that Spark or pandas would read as the folder's table. */
  static List<Path> parts(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> !file.getFileName().toString().matches("[_.].*"))
          .sorted()
          .toList();
    }
  }

  static List<Group> rows(Path folder) throws IOException {
    assertThat(folder.resolve("_UNFINISHED")).doesNotExist();
    List<Group> rows = new ArrayList<>();
    for (Path part : parts(folder)) {
      var path = new org.apache.hadoop.fs.Path(part.toUri());
      try (var reader = ParquetReader.builder(new GroupReadSupport(), path).build()) {
        for (Group row = reader.read(); row != null; row = reader.read()) {
          rows.add(row);
        }
      }
    }
    return rows;
  }

  static int id(Group row, String column) {
    return (int) number(row, column);
  }

  private static double number(Group row, String column) {
    return Double.parseDouble(row.getValueToString(row.getType().getFieldIndex(column), 0));
  }

  /** Pairs that all differ. */
  private static Stream<String> pairs(int count) {
    return IntStream.range(0, count)
        .mapToObj(n -> n * 7 % POINTS + "," + (n * 7 + 400 + n / POINTS) % POINTS);
  }
}
