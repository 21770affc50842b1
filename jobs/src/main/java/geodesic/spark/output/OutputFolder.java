package geodesic.spark.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;

/**
 * A folder that a command writes: a table, a model, or a run that holds both.
 *
 * <p>{@link #check} changes nothing, so a command can check all that it was given before {@link
 * #claim} removes the old contents. From then until {@link #finish} the folder holds {@value
 * #UNFINISHED}. Nothing here relies on renaming.
 */
public final class OutputFolder implements AutoCloseable {
  /** The marker of a folder that is being written, or whose writer failed. */
  public static final String UNFINISHED = "_UNFINISHED";

  private static final String TABLE_PART = "part-";

  private final Configuration hadoop;
  private final FileSystem fileSystem;
  private final Path folder;
  private final String kind;
  private final boolean overwrite;
  private boolean claimed;
  private boolean created;

  private OutputFolder(Configuration hadoop, Path folder, String kind, boolean overwrite) {
    this.hadoop = hadoop;
    this.fileSystem = Storage.fileSystem(hadoop, folder);
    this.folder = folder;
    this.kind = kind;
    this.overwrite = overwrite;
  }

  /**
   * Checks that an output may be written, and changes nothing.
   *
   * @param kind what it will hold, such as {@code points}, {@code model} or {@code run}
   * @param inputs every path that the command reads
   * @throws BadInputException if it overlaps an input, holds anything without {@code overwrite}, or
   *     holds anything that we did not write
   */
  public static OutputFolder check(
      Configuration hadoop, String path, String kind, boolean overwrite, List<String> inputs) {
    OutputFolder output = new OutputFolder(hadoop, Storage.path(hadoop, path), kind, overwrite);
    inputs.forEach(input -> output.requireApartFrom(Storage.path(hadoop, input)));
    output.requireReplaceable();
    return output;
  }

  /** An output inside this one, to be claimed after it and finished before it. */
  public OutputFolder child(String name, String childKind) {
    return new OutputFolder(hadoop, new Path(folder, name), childKind, false);
  }

  /** Marks the folder as unfinished, and empties it. */
  public void claim() {
    requireReplaceable();
    created = Storage.status(hadoop, folder) == null;
    try {
      byte[] why = "This output is being written, or its job failed.\n".getBytes(UTF_8);
      Storage.write(hadoop, new Path(folder, UNFINISHED), why);
    } catch (UncheckedIOException e) {
      throw new BadInputException("Cannot write to " + this + ": " + e.getMessage(), e);
    }
    claimed = true;
    for (String name : names(folder)) {
      if (!name.equals(UNFINISHED)) {
        delete(new Path(folder, name));
      }
    }
  }

  /** The folder's full path, for Spark and Hadoop. */
  public String path() {
    return folder.toString();
  }

  /** The path of something in the folder, as a user would type it. */
  public String resolve(String name) {
    return Storage.display(new Path(folder, name));
  }

  /** Writes rows into the folder as Parquet, in one Spark action. */
  public void writeTable(Dataset<Row> rows) {
    requireClaimed();
    // Appending keeps the marker. Dictionaries only cost time on coordinates.
    rows.write().mode(SaveMode.Append).option("parquet.enable.dictionary", false).parquet(path());
  }

  /** Writes a file into the folder. The name may hold slashes. */
  public void write(String name, byte[] bytes) {
    requireClaimed();
    Storage.write(hadoop, new Path(folder, name), bytes);
  }

  /** Records what made the output, and then takes the marker away. */
  public void finish(Provenance provenance) {
    List<String> entries =
        names(folder).stream()
            .filter(name -> !name.equals(UNFINISHED) && !name.startsWith(TABLE_PART))
            .toList();
    write(Manifest.NAME, Manifest.toBytes(kind, provenance, entries));
    delete(new Path(folder, UNFINISHED));
    claimed = false;
  }

  /** Gives up a claim under which nothing was written, so that a retry needs no overwriting. */
  @Override
  public void close() {
    if (claimed && holdsOnlyMarkers(folder)) {
      names(folder).forEach(name -> delete(new Path(folder, name)));
      if (created) {
        delete(folder);
      }
    }
    claimed = false;
  }

  /** The folder as a user would type it. */
  @Override
  public String toString() {
    return Storage.display(folder);
  }

  private void requireClaimed() {
    if (!claimed) {
      throw new IllegalStateException(this + " is not claimed");
    }
  }

  private void requireApartFrom(Path input) {
    String inner = canonical(input);
    String outer = canonical(folder);
    if (inner.startsWith(outer)) {
      throw new BadInputException(
          "The output %s %s the input %s. Choose another output."
              .formatted(this, inner.equals(outer) ? "is" : "holds", Storage.display(input)));
    }
    if (outer.startsWith(inner)) {
      throw new BadInputException(
          "The output %s lies inside the input %s, and would be read as part of it. Choose another."
              .formatted(this, Storage.display(input)));
    }
  }

  /** The path with links followed and a slash at the end, so that a prefix is an ancestor. */
  private static String canonical(Path path) {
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

  private void requireReplaceable() {
    FileStatus status = Storage.status(hadoop, folder);
    if (status == null) {
      return;
    }
    if (!status.isDirectory()) {
      throw new BadInputException("The output " + this + " is a file. Name a new folder.");
    }
    List<String> names = names(folder);
    if (names.isEmpty()) {
      return;
    }
    if (!names.contains(UNFINISHED) && !names.contains(Manifest.NAME)) {
      throw notOurs(new Path(folder, names.get(0)));
    }
    if (!overwrite) {
      throw new BadInputException(
          "The output %s already holds %s. Add --overwrite to replace it, or choose another."
              .formatted(this, names.contains(UNFINISHED) ? "an unfinished result" : "a result"));
    }
    requireNothingAdded(folder);
  }

  /** Looks for what was put into a finished output of ours afterwards. */
  private void requireNothingAdded(Path parent) {
    List<String> names = names(parent);
    if (names.contains(UNFINISHED) || !names.contains(Manifest.NAME)) {
      return;
    }
    Path manifest = new Path(parent, Manifest.NAME);
    List<String> ours =
        new ArrayList<>(
            Manifest.entries(Storage.read(hadoop, manifest), Storage.display(manifest)));
    ours.add(Manifest.NAME);
    for (FileStatus entry : list(parent)) {
      String name = entry.getPath().getName();
      if (!ours.contains(name) && !(entry.isFile() && name.startsWith(TABLE_PART))) {
        throw notOurs(entry.getPath());
      }
      if (entry.isDirectory()) {
        requireNothingAdded(entry.getPath());
      }
    }
  }

  private BadInputException notOurs(Path entry) {
    return new BadInputException(
        ("The output %s holds %s, which is not part of a result there, so not even --overwrite"
                + " removes it. Move it away, or choose another output.")
            .formatted(this, Storage.display(entry)));
  }

  private boolean holdsOnlyMarkers(Path parent) {
    return list(parent).stream()
        .allMatch(
            entry ->
                entry.isDirectory()
                    ? holdsOnlyMarkers(entry.getPath())
                    : entry.getPath().getName().equals(UNFINISHED));
  }

  private List<String> names(Path parent) {
    return list(parent).stream().map(entry -> entry.getPath().getName()).sorted().toList();
  }

  /** Lists a folder, without the file that macOS leaves wherever its user has looked. */
  private List<FileStatus> list(Path parent) {
    try {
      return Arrays.stream(fileSystem.listStatus(parent))
          .filter(entry -> !entry.getPath().getName().equals(".DS_Store"))
          .toList();
    } catch (FileNotFoundException e) {
      return List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void delete(Path path) {
    try {
      if (!fileSystem.delete(path, true) && fileSystem.exists(path)) {
        throw new IOException("Cannot remove " + Storage.display(path));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
