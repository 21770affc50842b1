package geodesic.spark.internal.io.output;

import geodesic.BadInputException;
import geodesic.spark.internal.io.TableName;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.jspecify.annotations.Nullable;

/** Whole files on any of Hadoop's file systems. Paths are literal, never patterns. */
public final class HadoopFiles {
  private static final long MAX_ARRAY_BYTES = Integer.MAX_VALUE - 8;

  /** The start of the name of a file that is about to be published. */
  static final String TEMPORARY = "_temporary-";

  /** A request to remote storage mostly waits. Hadoop 3.3 has no more connections to S3 than 96. */
  private static final int DELETIONS_AT_ONCE = 32;

  private HadoopFiles() {}

  /** Parses a user's path, and makes it absolute. */
  public static Path path(Configuration hadoop, String path) {
    if (TableName.isTable(path)) {
      throw new BadInputException(
          path
              + " names a table, where files are needed. Only points, pairs and data are read from a catalog.");
    }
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

  /** The path with links followed and a slash at the end, so that a prefix is an ancestor. */
  public static String canonical(Path path) {
    String text = path.toString();
    if ("file".equals(path.toUri().getScheme())) {
      try {
        text = new File(path.toUri().getPath()).getCanonicalPath();
      } catch (IOException e) {
        throw new BadInputException("Cannot follow the path " + path + ": " + e.getMessage(), e);
      }
    }
    return text.endsWith("/") ? text : text + "/";
  }

  /** A path for Spark, which takes every path for a glob. */
  public static String literal(String path) {
    return path.replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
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
    try (OutputStream out = create(fileSystem(hadoop, file), file)) {
      out.write(bytes);
    } catch (IOException | FSError e) {
      throw cannotWrite(file, e);
    }
  }

  /** Without its native library, Hadoop starts a chmod process for each local file and folder. */
  private static OutputStream create(FileSystem system, Path file) throws IOException {
    if (system instanceof LocalFileSystem local) {
      return FileUtils.openOutputStream(local.pathToFile(file));
    }
    return system.create(file, true);
  }

  /** Writes a file as a {@link Draft}, unless it is there. One that is there is never removed. */
  public static void publish(Configuration hadoop, Path file, InputStream contents) {
    if (status(hadoop, file) != null) {
      return;
    }
    try (Draft draft = new Draft(hadoop, file, TEMPORARY, () -> {})) {
      contents.transferTo(draft.stream());
      draft.commitUnlessPresent();
    } catch (IOException e) {
      throw cannotWrite(file, e);
    }
  }

  static UncheckedIOException cannotWrite(Path file, Throwable failure) {
    // The local file system reports a full disk as an Error.
    IOException cause =
        failure instanceof IOException io ? io : new IOException(failure.getCause());
    return new UncheckedIOException(
        "Cannot write " + display(file) + ": " + cause.getMessage(), cause);
  }

  /** Lists a folder by name, without the file that macOS leaves wherever its user has looked. */
  static List<FileStatus> list(Configuration hadoop, Path folder) {
    try {
      return Arrays.stream(fileSystem(hadoop, folder).listStatus(folder))
          .filter(entry -> !entry.getPath().getName().equals(".DS_Store"))
          .sorted(Comparator.comparing(entry -> entry.getPath().getName()))
          .toList();
    } catch (FileNotFoundException e) {
      return List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Removes a file or a folder, if it is there. */
  public static void delete(Configuration hadoop, Path path) {
    FileSystem system = fileSystem(hadoop, path);
    try {
      if (!system.delete(path, true) && system.exists(path)) {
        throw new IOException("Cannot remove " + display(path));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Removes many files or folders, several at a time. If one fails, the others are still tried. */
  public static void deleteAll(Configuration hadoop, List<Path> paths) {
    if (paths.isEmpty()) {
      return;
    }
    // Hadoop's own bulk delete came with 3.4.1, and takes no folders.
    ExecutorService pool = Executors.newFixedThreadPool(DELETIONS_AT_ONCE);
    try {
      CompletableFuture.allOf(
              paths.stream()
                  .map(path -> CompletableFuture.runAsync(() -> delete(hadoop, path), pool))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    } finally {
      pool.shutdown();
    }
  }

  /** Local files skip the checksum layer, which trips over colons in names and edited files. */
  public static FileSystem rawFileSystem(Configuration hadoop, Path path) {
    FileSystem system = fileSystem(hadoop, path);
    return system instanceof LocalFileSystem local ? local.getRaw() : system;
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
