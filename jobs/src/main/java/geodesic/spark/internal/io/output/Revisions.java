package geodesic.spark.internal.io.output;

import java.io.ByteArrayInputStream;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * A file that changes without ever being replaced, since some stores can only replace a file by
 * deleting it first. The first contents are in NAME, which stays. Later ones go into NAME.1, NAME.2
 * and so on, and the highest counts.
 */
record Revisions(Configuration hadoop, Path first) {
  boolean exists() {
    return HadoopFiles.status(hadoop, first) != null;
  }

  /** The file with the current contents. It must {@linkplain #exists exist}. */
  Path latest() {
    List<Path> later = later();
    return later.isEmpty() ? first : later.get(later.size() - 1);
  }

  /** A failure at any step leaves either the old contents or the new. */
  void write(byte[] bytes) {
    List<Path> older = later();
    if (exists()) {
      long next = older.isEmpty() ? 1 : number(older.get(older.size() - 1)) + 1;
      HadoopFiles.publish(hadoop, first.suffix("." + next), new ByteArrayInputStream(bytes));
      HadoopFiles.deleteAll(hadoop, older);
    } else {
      // A removal that was cut short left these, and they would count as newer.
      HadoopFiles.deleteAll(hadoop, older);
      HadoopFiles.publish(hadoop, first, new ByteArrayInputStream(bytes));
    }
  }

  /** The first file goes first, so that its outdated contents never count again. */
  void delete() {
    HadoopFiles.delete(hadoop, first);
    HadoopFiles.deleteAll(hadoop, later());
  }

  /** Whether a name is that of this file or of a later revision. */
  boolean includes(String name) {
    return name.equals(first.getName()) || isLater(name);
  }

  private boolean isLater(String name) {
    String stem = first.getName();
    return name.startsWith(stem) && name.substring(stem.length()).matches("\\.\\d{1,18}");
  }

  private List<Path> later() {
    return HadoopFiles.list(hadoop, first.getParent()).stream()
        .map(FileStatus::getPath)
        .filter(file -> isLater(file.getName()))
        .sorted(Comparator.comparingLong(this::number))
        .toList();
  }

  private long number(Path later) {
    return Long.parseLong(later.getName().substring(first.getName().length() + 1));
  }
}
