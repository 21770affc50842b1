package geodesic.cluster;

import java.io.IOException;
import java.net.URI;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.SparkSession;

/**
 * The local disk as {@code troubled://}, on which no output can be finished. When a job first looks
 * at it, another writer runs the statement in {@value #STATEMENT}.
 */
public final class TroubledDisk extends RawLocalFileSystem {
  static final String STATEMENT = "fs.troubled.statement";

  private final AtomicBoolean seen = new AtomicBoolean();

  @Override
  public URI getUri() {
    return URI.create("troubled:///");
  }

  @Override
  public FileStatus getFileStatus(Path file) throws IOException {
    if (!seen.getAndSet(true)) {
      SparkSession.active().sql(getConf().get(STATEMENT));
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
