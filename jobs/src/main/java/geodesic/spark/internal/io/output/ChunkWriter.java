package geodesic.spark.internal.io.output;

import geodesic.spark.internal.cluster.Transfers;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkFiles;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Writes one of the {@link Chunks} in a task: onto the executor's disk, and from there into the
 * output in one piece.
 */
record ChunkWriter(Broadcast<SerializableConfiguration> settings, String folder, String lease)
    implements Serializable {
  static ChunkWriter of(SparkSession spark, Path folder, Path lease) {
    var settings = new SerializableConfiguration(spark.sparkContext().hadoopConfiguration());
    return new ChunkWriter(
        Transfers.broadcast(spark.sparkContext(), settings), folder.toString(), lease.toString());
  }

  /** Returns the number of rows. */
  long write(String name, ChunkContent content) throws IOException {
    Configuration hadoop = settings.value().value();
    File local = new File(SparkFiles.getRootDirectory(), "chunk-" + UUID.randomUUID());
    Path staged = new Path(local.getAbsoluteFile().toURI());
    long count;
    try {
      count = content.writeTo(staged);
      Lease.requireHeld(hadoop, new Path(lease));
      Processors.noteOwn(hadoop, new Path(folder));
      try (InputStream in = Files.newInputStream(local.toPath())) {
        HadoopFiles.publish(hadoop, new Path(folder, name), in);
      }
    } finally {
      HadoopFiles.delete(hadoop, staged);
    }
    return count;
  }
}
