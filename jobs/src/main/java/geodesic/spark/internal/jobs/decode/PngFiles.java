package geodesic.spark.internal.jobs.decode;

import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.ByteArrayInputStream;
import java.util.Arrays;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** Stores a task's images. */
final class PngFiles {
  /** Every whole PNG file ends with the same bytes. */
  private static final int END_BYTES = 12;

  private PngFiles() {}

  /**
   * Writes an image in place, which is fastest, unless speculative execution is on. Spark then
   * kills the slower copy of a task, and that must not truncate the other's file.
   */
  static void write(Configuration hadoop, Path file, byte[] png, boolean isSpeculative) {
    if (!isSpeculative) {
      HadoopFiles.write(hadoop, file, png);
      return;
    }
    if (HadoopFiles.status(hadoop, file) != null
        && !Arrays.equals(end(HadoopFiles.read(hadoop, file)), end(png))) {
      // This file is truncated. An earlier run without speculation was killed while writing it.
      HadoopFiles.delete(hadoop, file);
    }
    HadoopFiles.publish(hadoop, file, new ByteArrayInputStream(png));
  }

  private static byte[] end(byte[] bytes) {
    return Arrays.copyOfRange(bytes, Math.max(0, bytes.length - END_BYTES), bytes.length);
  }
}
