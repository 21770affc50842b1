package geodesic.spark.internal.io;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.HashMap;
import java.util.zip.GZIPInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Hadoop's file systems, in a form that travels to the executors. */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Large enough that the cost of each read of a stream does not count. */
  private static final int BUFFER = 1 << 16;

  private final HashMap<String, String> settings = new HashMap<>();
  private transient @Nullable Configuration configuration;

  Storage(Configuration configuration) {
    this.configuration = configuration;
    configuration.forEach(setting -> settings.put(setting.getKey(), setting.getValue()));
  }

  public synchronized Configuration configuration() {
    if (configuration == null) {
      configuration = new Configuration(false);
      settings.forEach(configuration::set);
    }
    return configuration;
  }

  /** Local files skip the checksum layer, which trips over colons in names and edited files. */
  public FileSystem fileSystem(Path path) throws IOException {
    FileSystem system = path.getFileSystem(configuration());
    return system instanceof LocalFileSystem local ? local.getRaw() : system;
  }

  public FSDataInputStream openStored(InputFile file) throws IOException {
    Path path = new Path(file.path());
    return fileSystem(path).open(path, BUFFER);
  }

  public boolean isGzip(InputFile file) throws IOException {
    try (FSDataInputStream in = openStored(file)) {
      return startsAsGzip(in);
    }
  }

  /** The file's content from an offset on. Gzip is undone, and the offset counts after that. */
  public InputStream open(InputFile file, long offset) throws IOException {
    FSDataInputStream stored = openStored(file);
    try {
      boolean gzip = startsAsGzip(stored);
      stored.seek(0);
      InputStream in = gzip ? new GZIPInputStream(new AlwaysAvailable(stored), BUFFER) : stored;
      skip(in, offset);
      return in;
    } catch (IOException e) {
      stored.close();
      throw e;
    }
  }

  public byte[] head(InputFile file, int bytes) {
    try (InputStream in = open(file, 0)) {
      return in.readNBytes(bytes);
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  public static void skip(InputStream in, long bytes) throws IOException {
    if (in instanceof FSDataInputStream seekable) {
      seekable.seek(seekable.getPos() + bytes);
      return;
    }
    byte[] waste = new byte[(int) Math.min(bytes, BUFFER)];
    for (long left = bytes; left > 0; ) {
      int read = in.read(waste, 0, (int) Math.min(left, waste.length));
      if (read < 0) {
        throw new EOFException();
      }
      left -= read;
    }
  }

  private static boolean startsAsGzip(InputStream in) throws IOException {
    return in.read() == 0x1f && in.read() == 0x8b;
  }

  /** GZIPInputStream takes "nothing available" for the end, and would drop later members. */
  private static final class AlwaysAvailable extends FilterInputStream {
    AlwaysAvailable(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 1;
    }
  }
}
