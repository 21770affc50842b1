package geodesic.spark.output;

import geodesic.BadInputException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.jspecify.annotations.Nullable;

/** Whole files on any of Hadoop's file systems. Paths are literal, never patterns. */
public final class Storage {
  private static final long MAX_ARRAY_BYTES = Integer.MAX_VALUE - 8;

  private Storage() {}

  /** Parses a user's path, and makes it absolute. */
  public static Path path(Configuration hadoop, String path) {
    try {
      Path parsed = new Path(path);
      return fileSystem(hadoop, parsed).makeQualified(parsed);
    } catch (BadInputException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw new BadInputException("'" + path + "' is not a usable path: " + e.getMessage(), e);
    }
  }

  /** Words a path as a user would type it. */
  public static String display(Path path) {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }

  /** Returns what is at the path, or null if nothing is. */
  public static @Nullable FileStatus status(Configuration hadoop, Path path) {
    try {
      return fileSystem(hadoop, path).getFileStatus(path);
    } catch (FileNotFoundException e) {
      return null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads a file. A missing one is the user's mistake. */
  public static byte[] read(Configuration hadoop, Path file) {
    FileStatus status = status(hadoop, file);
    if (status == null || status.isDirectory()) {
      throw new BadInputException("There is no file " + display(file) + ".");
    }
    if (status.getLen() > MAX_ARRAY_BYTES) {
      throw new BadInputException(display(file) + " is larger than the limit of 2 GB.");
    }
    try (InputStream in = fileSystem(hadoop, file).open(file)) {
      byte[] bytes = new byte[(int) status.getLen()];
      if (in.readNBytes(bytes, 0, bytes.length) < bytes.length) {
        throw new IOException(display(file) + " shrank while it was read");
      }
      return bytes;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes or replaces a file, and makes the folders above it. */
  public static void write(Configuration hadoop, Path file, byte[] bytes) {
    try (OutputStream out = fileSystem(hadoop, file).create(file, true)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static FileSystem fileSystem(Configuration hadoop, Path path) {
    try {
      FileSystem fileSystem = path.getFileSystem(hadoop);
      if (fileSystem instanceof LocalFileSystem) {
        // Hadoop shares this instance within the JVM, so Spark's writer leaves no .crc either.
        fileSystem.setWriteChecksum(false);
      }
      return fileSystem;
    } catch (UnsupportedFileSystemException e) {
      throw new BadInputException("Cannot reach " + path + ": " + e.getMessage() + ".", e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
