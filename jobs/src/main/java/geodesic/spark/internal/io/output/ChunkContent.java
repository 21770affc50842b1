package geodesic.spark.internal.io.output;

import java.io.IOException;
import org.apache.hadoop.fs.Path;

/** The rows of one of the {@link Chunks}. */
public interface ChunkContent {
  /** Writes them as a Parquet file on this machine, and returns their number. */
  long writeTo(Path file) throws IOException;
}
