package geodesic.spark.internal.meshes;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** A user's file of words, with comments from a # to the end of a line. It is read on demand. */
public record MeshText(String path, Supplier<String> text) {
  private static final Pattern GAP = Pattern.compile("[\\s,()\\uFEFF]+");

  /** A line that is not empty. */
  public record Line(String path, int number, List<String> words) {
    /** The first word, in lower case. */
    public String keyword() {
      return words.get(0).toLowerCase(Locale.ROOT);
    }

    public String word(int index) {
      if (index >= words.size()) {
        throw fault("'" + words.get(0) + "' needs at least " + index + " value(s).");
      }
      return words.get(index);
    }

    public double number(int index) {
      String word = word(index);
      try {
        double value = Double.parseDouble(word);
        if (Double.isFinite(value)) {
          return value;
        }
      } catch (NumberFormatException e) {
        throw fault("'" + word + "' is not a number.");
      }
      throw fault("'" + word + "' is not finite.");
    }

    /** The three numbers after the first word. */
    public double[] triple() {
      return new double[] {number(1), number(2), number(3)};
    }

    public BadInputException fault(String what) {
      return new BadInputException(path + ", line " + number + ": " + what);
    }
  }

  /** One file, whatever its ending. */
  public static MeshText one(Configuration hadoop, String input) {
    Path path = HadoopFiles.path(hadoop, input);
    FileStatus status = HadoopFiles.status(hadoop, path);
    if (status == null || !status.isFile()) {
      throw new BadInputException("There is no file " + input + ".");
    }
    return at(hadoop, path);
  }

  private static MeshText at(Configuration hadoop, Path file) {
    return new MeshText(
        HadoopFiles.display(file), () -> new String(HadoopFiles.read(hadoop, file), UTF_8));
  }

  /** The given files, and those in the given folders that have one of the endings, by name. */
  public static List<MeshText> all(
      Configuration hadoop, List<String> inputs, List<String> endings) {
    List<MeshText> files = new ArrayList<>();
    for (String input : inputs) {
      Path path = HadoopFiles.path(hadoop, input);
      if (HadoopFiles.status(hadoop, path) == null) {
        throw new BadInputException("There is no file or folder " + input + ".");
      }
      List<MeshText> found =
          Arrays.stream(list(hadoop, path))
              .filter(entry -> entry.isFile() && !entry.getPath().getName().startsWith("."))
              .map(FileStatus::getPath)
              .sorted()
              .map(file -> at(hadoop, file))
              .filter(file -> endings.stream().anyMatch(file::endsIn))
              .toList();
      if (found.isEmpty()) {
        throw new BadInputException(
            "%s neither is nor holds a file that ends in .%s."
                .formatted(input, String.join(" or .", endings)));
      }
      files.addAll(found);
    }
    return files;
  }

  private static FileStatus[] list(Configuration hadoop, Path path) {
    try {
      return path.getFileSystem(hadoop).listStatus(path);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public boolean endsIn(String ending) {
    return path.toLowerCase(Locale.ROOT).endsWith("." + ending);
  }

  public String name() {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  public List<Line> lines() {
    List<String> all = text.get().lines().toList();
    List<Line> lines = new ArrayList<>();
    for (int n = 0; n < all.size(); n++) {
      List<String> words =
          GAP.splitAsStream(all.get(n).split("#", 2)[0]).filter(w -> !w.isEmpty()).toList();
      if (!words.isEmpty()) {
        lines.add(new Line(path, n + 1, words));
      }
    }
    return lines;
  }
}
