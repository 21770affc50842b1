package geodesic.spark.internal.io.output;

import java.io.File;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.util.Progressable;

/**
 * The local disk as {@code store://}, with the weaknesses of Google's and Azure's stores together.
 * A rename refuses a name that is taken, and is a copy and then a deletion. A folder is deleted
 * file by file, and a file shows while it grows. Any one step can fail, alone or with all that
 * follow.
 */
public final class ObjectStore extends RawLocalFileSystem {
  static final String FAULT = "The injected fault";

  private static final AtomicInteger STEPS = new AtomicInteger();
  private static volatile int failing = -1;
  private static volatile boolean isKill;

  /** Counts from now on, and fails the given step. After a kill, nothing more reaches the store. */
  static void failAt(int step, boolean kill) {
    STEPS.set(0);
    failing = step;
    isKill = kill;
  }

  /** Ends the failures, and tells whether the step was reached. */
  static boolean mend() {
    boolean reached = STEPS.get() > failing;
    failing = -1;
    return reached;
  }

  private static void step() throws IOException {
    int step = STEPS.getAndIncrement();
    if (failing >= 0 && (isKill ? step >= failing : step == failing)) {
      throw new IOException(FAULT);
    }
  }

  /** A kill before a read leaves what a kill before the next change leaves. */
  private static void read() throws IOException {
    if (!isKill) {
      step();
    }
  }

  @Override
  public URI getUri() {
    return URI.create("store:///");
  }

  @Override
  public FileStatus[] listStatus(Path folder) throws IOException {
    read();
    return super.listStatus(folder);
  }

  @Override
  public FSDataInputStream open(Path file, int buffer) throws IOException {
    read();
    return super.open(file, buffer);
  }

  @Override
  public FSDataOutputStream create(
      Path file, boolean overwrite, int buffer, short copies, long block, Progressable progress)
      throws IOException {
    step();
    File local = pathToFile(file);
    Files.createDirectories(local.toPath().getParent());
    return new FSDataOutputStream(
        new FilterOutputStream(new FileOutputStream(local)) {
          @Override
          public void write(byte[] bytes, int from, int length) throws IOException {
            out.write(bytes, from, length / 2);
            step();
            out.write(bytes, from + length / 2, length - length / 2);
          }
        },
        null);
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    step();
    synchronized (ObjectStore.class) {
      if (pathToFile(to).exists()) {
        return false;
      }
      java.nio.file.Path copy = Files.createTempFile("copy", null);
      Files.copy(pathToFile(from).toPath(), copy, StandardCopyOption.REPLACE_EXISTING);
      Files.move(copy, pathToFile(to).toPath());
    }
    return delete(from, false);
  }

  /** Takes the bookkeeping first, which is the worst order. */
  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    String[] names = pathToFile(path).list();
    if (names != null) {
      Arrays.sort(names);
      for (String name : names) {
        delete(new Path(path, name), true);
      }
    }
    step();
    return pathToFile(path).delete();
  }
}
