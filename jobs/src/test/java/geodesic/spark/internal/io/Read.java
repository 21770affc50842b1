package geodesic.spark.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.reader.PlannedRows;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;

/** An input read without Spark. Vectors are lists, so that rows can be compared. */
record Read(Plan plan, List<List<Object>> rows, List<Entry.Bad> bad) {
  static final Storage STORAGE = new Storage(new Configuration());

  /** Files that people report to other tools, and files that today's libraries wrote. */
  static final Path AWKWARD = Path.of("src/test/resources/geodesic/spark/inputs/awkward");

  static final Path LIBRARIES = AWKWARD.resolveSibling("libraries");

  static Read points(Path path) {
    return points(path, InputOptions.builder());
  }

  static Read points(Path path, InputOptions.Builder options) {
    return of(path, Role.POINTS, options, 1 << 20);
  }

  static Read pairs(Path path) {
    return of(path, Role.PAIRS, InputOptions.builder(), 1 << 20);
  }

  static Read of(Path path, Role role, InputOptions.Builder builder, long smallestPart) {
    InputOptions options = builder.build();
    Listing listing =
        FileOrders.sorted(Listing.of(STORAGE, path.toString(), options.format()), options);
    Plan plan =
        PlannedRows.plan(
            new Workers(STORAGE, null, Long.MAX_VALUE, smallestPart, 2), listing, role, options);
    Read read = new Read(plan, new ArrayList<>(), new ArrayList<>());
    for (Part part : plan.parts()) {
      part.forEach(
          STORAGE,
          entry -> {
            if (entry instanceof Entry.Values row) {
              read.rows.add(
                  Arrays.stream(row.values())
                      .map(v -> v instanceof double[] z ? Arrays.stream(z).boxed().toList() : v)
                      .toList());
            } else {
              read.bad.add((Entry.Bad) entry);
            }
          });
    }
    assertThat(plan.rows()).isEqualTo(read.rows.size());
    assertThat(plan.skipped()).isEqualTo(read.bad.size());
    return read;
  }

  List<String> names() {
    return plan.fields().stream().map(Plan.Field::name).toList();
  }

  List<Object> column(int index) {
    return rows.stream().map(row -> row.get(index)).toList();
  }

  String notes() {
    return String.join("\n", plan.notes());
  }

  static List<Object> row(Object... values) {
    return Arrays.asList(values);
  }

  static List<Double> z(double... values) {
    return Arrays.stream(values).boxed().toList();
  }

  static Path write(Path path, String text) {
    return write(path, text.getBytes(StandardCharsets.UTF_8));
  }

  /** Writes a file, packed if its name ends in .gz. */
  static Path write(Path path, byte[] bytes) {
    try {
      Files.createDirectories(path.getParent());
      try (OutputStream file = Files.newOutputStream(path);
          OutputStream out = path.toString().endsWith(".gz") ? new GZIPOutputStream(file) : file) {
        out.write(bytes);
      }
      return path;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void refused(Runnable reading, String... words) {
    assertThatThrownBy(reading::run)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(words);
  }
}
