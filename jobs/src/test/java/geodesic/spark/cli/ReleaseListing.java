package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.schema.Type;

/** The options and columns of all releases so far, which every later one keeps. */
final class ReleaseListing {
  private static final Path FOLDER = Path.of("src/test/resources/geodesic/spark/releases");

  private ReleaseListing() {}

  /** The words after each line's colon, by what stands before it. */
  static Map<String, List<String>> read(String file) throws IOException {
    return Files.readAllLines(FOLDER.resolve(file)).stream()
        .filter(line -> !line.startsWith("#"))
        .map(line -> line.split(": "))
        .collect(Collectors.toMap(sides -> sides[0], sides -> List.of(sides[1].split(" "))));
  }

  /** Checks the table that a command has written, if the release had that command. */
  static void assertColumns(List<String> arguments) throws IOException {
    List<String> due = new ArrayList<>();
    read("columns.txt")
        .forEach(
            (call, columns) -> {
              if (matches(call, arguments)) {
                due.addAll(columns);
              }
            });
    if (!due.isEmpty() && arguments.contains("--output") && !arguments.contains("--dry-run")) {
      String output = arguments.get(arguments.indexOf("--output") + 1);
      assertThat(columns(Path.of(output.replaceFirst("^\\w+://", ""))))
          .as("The columns of %s", arguments)
          .containsAll(due);
    }
  }

  private static boolean matches(String call, List<String> arguments) {
    String[] withAndWithout = call.split(" - ", 2);
    List<String> words = List.of(withAndWithout[0].split(" "));
    return arguments.indexOf(words.get(0)) == 0
        && arguments.containsAll(words)
        && (withAndWithout.length == 1 || !arguments.contains(withAndWithout[1]));
  }

  /** From the footer of one chunk, which takes no Spark job. */
  private static List<String> columns(Path table) throws IOException {
    try (Stream<Path> files = Files.list(table)) {
      Path chunk =
          files.filter(file -> file.toString().endsWith(".parquet")).findFirst().orElseThrow();
      try (var reader = ParquetFileReader.open(new LocalInputFile(chunk))) {
        return reader.getFileMetaData().getSchema().getFields().stream()
            .map(Type::getName)
            .toList();
      }
    }
  }
}
