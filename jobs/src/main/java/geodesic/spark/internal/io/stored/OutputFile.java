package geodesic.spark.internal.io.stored;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.Draft;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A single file that a command writes, as a {@link Draft} under a hidden name. */
public final class OutputFile {
  private final Configuration hadoop;
  private final Path file;
  private final boolean overwrite;

  private OutputFile(Configuration hadoop, Path file, boolean overwrite) {
    this.hadoop = hadoop;
    this.file = file;
    this.overwrite = overwrite;
  }

  /**
   * Checks that a file may be written, and changes nothing.
   *
   * @param inputs every file and folder that the command reads
   * @throws BadInputException if it is or lies in an input, is no plain file, or exists without
   *     {@code overwrite}
   */
  public static OutputFile check(
      Configuration hadoop, String path, boolean overwrite, List<String> inputs) {
    OutputFile output = new OutputFile(hadoop, HadoopFiles.path(hadoop, path), overwrite);
    for (String input : inputs) {
      if (HadoopFiles.canonical(output.file)
          .startsWith(HadoopFiles.canonical(HadoopFiles.path(hadoop, input)))) {
        throw new BadInputException(
            "The output %s is the input %s, or lies in it. Choose another output."
                .formatted(output, input));
      }
    }
    output.requireReplaceable();
    return output;
  }

  void requireReplaceable() {
    FileStatus status = HadoopFiles.status(hadoop, file);
    if (status == null) {
      return;
    }
    // A device such as /dev/stdout must never be renamed over.
    boolean device =
        "file".equals(file.toUri().getScheme())
            && (!new File(toString()).isFile() || toString().startsWith("/dev/std"));
    if (status.isDirectory() || device) {
      throw new BadInputException("The output " + this + " is not a plain file. Name a file.");
    }
    if (!overwrite) {
      throw new BadInputException(
          this + " exists. Add --overwrite to replace it, or choose another --output.");
    }
  }

  /** Writes the whole file. */
  public void write(byte[] bytes) {
    try (DraftSet drafts = new DraftSet()) {
      drafts.add(this).write(bytes);
      drafts.commit();
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  Path path() {
    return file;
  }

  FileSystem system() {
    return HadoopFiles.rawFileSystem(hadoop, file);
  }

  /** Whether the store puts a new file in place of an old one in a single step. */
  boolean isReplacedAtomically() throws IOException {
    return "file".equals(file.toUri().getScheme())
        || system().hasPathCapability(file, CommonPathCapabilities.ABORTABLE_STREAM);
  }

  /** Starts to write. An earlier file stays as it is until {@link Draft#commit}. */
  Draft begin() {
    try {
      return new Draft(hadoop, file, ".geodesic-unfinished-", this::requireReplaceable);
    } catch (UncheckedIOException e) {
      throw new BadInputException(String.valueOf(e.getMessage()), e);
    }
  }

  /** The file as a user would type it. */
  @Override
  public String toString() {
    return HadoopFiles.display(file);
  }
}
