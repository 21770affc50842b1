package geodesic.spark.internal.io.output;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;

/**
 * A file that appears whole or not at all. On S3 it is one upload, and nothing is renamed. Where a
 * file shows while it grows, it grows under another name. Closing a draft without {@link #commit}
 * leaves nothing behind. Failures are unchecked, and name the file.
 */
public final class Draft implements Closeable {
  private static final int BUFFER_BYTES = 1 << 16;

  private final FileSystem system;
  private final Path file;
  private final boolean isUpload;
  private final Path growing;
  private final FSDataOutputStream stored;
  private final OutputStream buffered = new BufferedOutputStream(new Checked(), BUFFER_BYTES);
  private final Runnable lastCheck;
  private boolean committed;

  private interface Step {
    void run() throws IOException;
  }

  /**
   * Starts to write. An earlier file stays as it is until {@link #commit}.
   *
   * @param prefix the start of the other name
   * @param lastCheck may refuse the commit, by throwing
   */
  public Draft(Configuration hadoop, Path file, String prefix, Runnable lastCheck) {
    this.file = file;
    this.lastCheck = lastCheck;
    system = HadoopFiles.rawFileSystem(hadoop, file);
    try {
      isUpload = system.hasPathCapability(file, CommonPathCapabilities.ABORTABLE_STREAM);
      growing = isUpload ? file : new Path(file.getParent(), prefix + UUID.randomUUID());
      stored = isUpload ? system.create(file, true) : system.create(growing, true, BUFFER_BYTES);
      if (!isUpload) {
        system.deleteOnExit(growing);
      }
    } catch (IOException | FSError e) {
      throw HadoopFiles.cannotWrite(file, e);
    }
  }

  /** Where the bytes go. Do not close it. */
  public OutputStream stream() {
    return buffered;
  }

  /**
   * Makes the file appear in place of an earlier one. Most stores cannot rename over a file, and a
   * failure there may leave neither.
   */
  public void commit() {
    commit(true);
  }

  /** Makes the file appear, unless another writer of the same contents was first. */
  void commitUnlessPresent() {
    commit(false);
  }

  private void commit(boolean replaces) {
    attempt(buffered::flush);
    lastCheck.run();
    attempt(isUpload ? stored::close : () -> putInPlace(replaces));
    committed = true;
    system.cancelDeleteOnExit(growing);
  }

  private void putInPlace(boolean replaces) throws IOException {
    // A power cut must not leave the final name on a file that is not yet on the disk.
    if (stored.hasCapability(StreamCapabilities.HSYNC)) {
      stored.hsync();
    }
    stored.close();
    try {
      rename();
    } catch (IOException e) {
      // Stores differ in how they refuse a name that is taken.
      if (!system.exists(file) || (replaces && !system.exists(growing))) {
        throw e;
      }
      if (replaces) {
        system.delete(file, false);
        rename();
      } else {
        system.delete(growing, false);
      }
    }
  }

  private void rename() throws IOException {
    if (!system.rename(growing, file)) {
      throw new IOException("The rename of " + growing.getName() + " was refused");
    }
  }

  @Override
  public void close() {
    if (!committed) {
      attempt(isUpload ? stored::abort : this::discard);
    }
  }

  private void discard() throws IOException {
    try {
      stored.close();
    } finally {
      system.delete(growing, false);
      system.cancelDeleteOnExit(growing);
    }
  }

  private void attempt(Step step) {
    try {
      step.run();
    } catch (IOException | FSError e) {
      throw HadoopFiles.cannotWrite(file, e);
    }
  }

  private final class Checked extends OutputStream {
    @Override
    public void write(int value) {
      attempt(() -> stored.write(value));
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      attempt(() -> stored.write(bytes, offset, length));
    }
  }
}
