package geodesic.spark.cli;

import geodesic.spark.internal.io.output.Dependency;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * A user's metric or manifold that is on our class path, as it is after spark-submit's {@code
 * --jars}. No option of the command names its jar, and yet the result depends on it.
 */
final class SubmittedClasses {
  private static final List<String> OPTIONS = List.of("metric", "manifold");

  private SubmittedClasses() {}

  /**
   * The jars count by their bytes alone, since YARN copies them to a new place for each attempt.
   */
  static List<Dependency> among(Map<String, String> options, ClassLoader loader) {
    List<Dependency> classes = new ArrayList<>();
    for (String option : OPTIONS) {
      String name = options.get(option);
      URL file = name == null ? null : loader.getResource(name.replace('.', '/') + ".class");
      if (file != null) {
        classes.add(new Dependency("the class in --" + option, digest(file), List.of()));
      }
    }
    return classes;
  }

  /** Of the whole jar that holds a class file, or of the file if it is in no jar. */
  private static String digest(URL file) {
    try {
      URL whole =
          file.openConnection() instanceof JarURLConnection jar ? jar.getJarFileURL() : file;
      try (InputStream in = whole.openStream()) {
        return DigestUtils.sha256Hex(in);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + file, e);
    }
  }
}
