package geodesic.cluster;

import java.io.IOException;
import java.net.URI;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.SparkSession;

/**
 * The local disk as {@code troubled://}, on which no output can be finished. When a job first looks
 * at an output, another writer runs the {@link #STATEMENT} for it.
 */
public final class TroubledDisk extends RawLocalFileSystem {
  /** The start of a setting, which ends with the name of an output. */
  static final String STATEMENT = "fs.troubled.statement.";

  private final Set<String> seen = ConcurrentHashMap.newKeySet();

  @Override
  public URI getUri() {
    return URI.create("troubled:///");
  }

  @Override
  public FileStatus getFileStatus(Path file) throws IOException {
    String statement = getConf().get(STATEMENT + file.getName());
    if (statement != null && seen.add(statement)) {
      SparkSession.active().sql(statement);
    }
    return super.getFileStatus(file);
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    if (to.getName().equals("_geodesic.json")) {
      throw new IOException("No space left on device");
    }
    return super.rename(from, to);
  }
}
