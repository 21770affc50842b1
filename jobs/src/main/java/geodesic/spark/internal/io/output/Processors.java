package geodesic.spark.internal.io.output;

import geodesic.internal.network.Kernels;
import java.io.InputStream;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/**
 * The kinds of processor that have worked on an output. Sums are rounded differently on each, so
 * whoever computes a part of the output first leaves an empty file that names its kind.
 */
final class Processors {
  static final String PREFIX = "_processor-";

  private Processors() {}

  /** The architecture and the kernel of this JVM, such as {@code amd64-vector-256-bit}. */
  static String own() {
    // The plain kernel's description goes on with the reason for it.
    String kernel = Kernels.description().replaceFirst("^plain.*", "plain");
    return (System.getProperty("os.arch") + " " + kernel.replace(")", "")).replaceAll("\\W+", "-");
  }

  static void noteOwn(Configuration hadoop, Path folder) {
    HadoopFiles.publish(hadoop, new Path(folder, PREFIX + own()), InputStream.nullInputStream());
  }

  static List<String> noted(Configuration hadoop, Path folder) {
    return HadoopFiles.list(hadoop, folder).stream()
        .map(entry -> entry.getPath().getName())
        .filter(name -> name.startsWith(PREFIX))
        .map(name -> name.substring(PREFIX.length()))
        .toList();
  }
}
