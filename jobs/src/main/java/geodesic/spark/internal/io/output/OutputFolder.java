package geodesic.spark.internal.io.output;

import geodesic.BadInputException;
import geodesic.internal.format.Tensor;
import java.io.ByteArrayInputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A folder that a command writes: a table, a model, or a run that holds both.
 *
 * <p>{@link #check} changes nothing, so a command can check all that it was given before it takes
 * the folder, with {@link #claim} or {@link #resume}. From then until {@link #finish} the folder
 * holds {@value #UNFINISHED}, and a {@link Lease} keeps other writers out. No step relies on a
 * rename over a file, or on a folder being deleted at once.
 */
public final class OutputFolder implements ResumeState, AutoCloseable {
  /** The marker of a folder that is being written, or whose writer failed. */
  public static final String UNFINISHED = "_UNFINISHED";

  private static final String CHECKPOINT = "_checkpoint";

  private static final String PARTS = "_parts";

  private final Configuration hadoop;
  private final Path folder;
  private final String kind;
  private final boolean overwrite;
  private final Supplier<Identity> identity;
  private final Lease lease;
  private final Revisions markerFile;
  private final Revisions checkpointFile;
  private final List<OutputFolder> children = new ArrayList<>();
  private @Nullable Marker marker;
  private boolean created;
  private List<String> processors = List.of();

  private OutputFolder(
      Configuration hadoop,
      Path folder,
      String kind,
      boolean overwrite,
      Supplier<Identity> identity) {
    this.hadoop = hadoop;
    this.folder = folder;
    this.kind = kind;
    this.overwrite = overwrite;
    this.identity = identity;
    lease = new Lease(hadoop, folder);
    markerFile = new Revisions(hadoop, new Path(folder, UNFINISHED));
    checkpointFile = new Revisions(hadoop, new Path(folder, CHECKPOINT));
  }

  /** Checks an output that depends on no options. */
  public static OutputFolder check(
      Configuration hadoop, String path, String kind, boolean overwrite, List<String> inputs) {
    return check(hadoop, path, kind, overwrite, inputs, Map.of());
  }

  /** Checks an output that depends only on its options and on the paths that it is given. */
  public static OutputFolder check(
      Configuration hadoop,
      String path,
      String kind,
      boolean overwrite,
      List<String> inputs,
      Map<String, String> options) {
    return check(hadoop, path, kind, overwrite, inputs, options, List.of());
  }

  /** Refuses an output that is, holds or lies inside an input. */
  public static void requireApart(Configuration hadoop, String path, String input) {
    Ownership.requireApart(HadoopFiles.path(hadoop, path), HadoopFiles.path(hadoop, input));
  }

  /**
   * Checks that an output may be written, and changes nothing.
   *
   * @param kind what it will hold, such as {@code points}, {@code model} or {@code run}
   * @param inputs every path that the command reads
   * @param options the options in force, by their names without dashes
   * @throws BadInputException if it overlaps an input, has another writer, holds anything that we
   *     did not write, or without {@code overwrite} holds anything but an unfinished run of the
   *     same inputs and options
   */
  public static OutputFolder check(
      Configuration hadoop,
      String path,
      String kind,
      boolean overwrite,
      List<String> inputs,
      Map<String, String> options,
      List<Dependency> dependencies) {
    Path folder = HadoopFiles.path(hadoop, path);
    inputs.forEach(input -> Ownership.requireApart(folder, HadoopFiles.path(hadoop, input)));
    AtomicReference<@Nullable Identity> known = new AtomicReference<>();
    Supplier<Identity> identity =
        () ->
            Objects.requireNonNull(
                known.updateAndGet(
                    old ->
                        old != null
                            ? old
                            : Identity.of(hadoop, path, kind, options, inputs, dependencies)));
    OutputFolder output = new OutputFolder(hadoop, folder, kind, overwrite, identity);
    FileStatus status = HadoopFiles.status(hadoop, folder);
    if (status != null && !status.isDirectory()) {
      throw new BadInputException("The output " + output + " is a file. Name a new folder.");
    }
    output.lease.requireFree();
    output.continuable();
    return output;
  }

  /** An output inside this one, to be taken after it and finished before it. */
  public OutputFolder child(String name, String childKind) {
    register(name);
    OutputFolder child =
        new OutputFolder(hadoop, new Path(folder, name), childKind, true, identity);
    children.add(child);
    return child;
  }

  /** Whether the folder holds a whole result, as a child of a resumed output may. */
  public boolean isFinished() {
    return has(Manifest.NAME) && !has(UNFINISHED);
  }

  /** Marks the folder as unfinished, and empties it. */
  public void claim() {
    take(false);
  }

  /**
   * Like {@link #claim}, but keeps what an unfinished run of the same inputs and options wrote.
   *
   * @return whether there was such a run
   */
  public boolean resume() {
    return take(true);
  }

  @Override
  public int settle(String name, int proposed) {
    if (claimed().plan().putIfAbsent(name, proposed) == null) {
      saveMarker();
    }
    return claimed().plan().getOrDefault(name, proposed);
  }

  /** The folder's full path, for Spark and Hadoop. */
  public String path() {
    return folder.toString();
  }

  /** The path of something in the folder, as a user would type it. */
  public String resolve(String name) {
    return HadoopFiles.display(new Path(folder, name));
  }

  /** The folder's table, to be written in chunks that outlive a failure. */
  public Chunks chunks(SparkSession spark) {
    return new Chunks(spark, hadoop, folder, claimed().token(), lease.file());
  }

  /** Writes so many rows into the folder as Parquet, in one Spark action. */
  public void writeTable(Dataset<Row> rows, long expected) {
    chunks(rows.sparkSession()).commit(rows, expected);
  }

  /** Writes a file into the folder. The name may hold slashes. */
  public void write(String name, byte[] bytes) {
    register(name.split("/", 2)[0]);
    HadoopFiles.write(hadoop, new Path(folder, name), bytes);
  }

  /** Notes a name in the folder as ours, before something else writes it. */
  public void register(String name) {
    if (claimed().entries().add(name)) {
      saveMarker();
    }
  }

  @Override
  public void noteProcessor() {
    Lease.requireHeld(hadoop, lease.file());
    Processors.noteOwn(hadoop, folder);
  }

  @Override
  public void saveCheckpoint(Map<String, Tensor> state) {
    Lease.requireHeld(hadoop, lease.file());
    checkpointFile.write(Checkpoints.toBytes(state));
  }

  @Override
  public Map<String, Tensor> checkpoint() {
    return checkpointFile.exists()
        ? Checkpoints.read(HadoopFiles.read(hadoop, checkpointFile.latest()), resolve(CHECKPOINT))
        : Map.of();
  }

  @Override
  public void savePart(String name, Map<String, Tensor> part) {
    Lease.requireHeld(hadoop, lease.file());
    write(PARTS + "/" + name, Checkpoints.toBytes(part));
  }

  @Override
  public Map<String, Tensor> part(String name) {
    String file = PARTS + "/" + name;
    return has(file) ? Checkpoints.read(read(file), resolve(file)) : Map.of();
  }

  /** Reads a file of the folder. The name may hold slashes. */
  public byte[] read(String name) {
    return HadoopFiles.read(hadoop, new Path(folder, name));
  }

  /** Records what made the output, and then takes the marker away. */
  public void finish(Provenance provenance) {
    if (has(PARTS)) {
      HadoopFiles.delete(hadoop, new Path(folder, PARTS));
    }
    List<String> entries = new ArrayList<>();
    for (String name : names()) {
      if (claimed().entries().contains(name) || name.matches("_SUCCESS|_skipped_rows.*")) {
        entries.add(name);
      }
    }
    processors = Processors.noted(hadoop, folder);
    Lease.requireHeld(hadoop, lease.file());
    // A run that failed in this method may have left its own record.
    removeAll(name -> name.equals(Manifest.NAME) || name.startsWith(HadoopFiles.TEMPORARY));
    byte[] record = Manifest.toBytes(kind, provenance, entries, processors);
    HadoopFiles.publish(hadoop, new Path(folder, Manifest.NAME), new ByteArrayInputStream(record));
    checkpointFile.delete();
    unmark();
    marker = null;
    lease.close();
  }

  /**
   * For this output and those inside it, once finished, a line if processors of several kinds made
   * it.
   */
  public List<String> notes() {
    List<String> notes = new ArrayList<>();
    children.forEach(child -> notes.addAll(child.notes()));
    if (processors.size() > 1) {
      notes.add(
          "Parts of %s were computed on different kinds of processor (%s), which round differently. See docs/clusters.md."
              .formatted(this, String.join(", ", processors)));
    }
    return notes;
  }

  /** Lets other writers in. A folder in which nothing was written is left as it was found. */
  @Override
  public void close() {
    children.forEach(OutputFolder::close);
    boolean held = marker != null && HadoopFiles.status(hadoop, lease.file()) != null;
    marker = null;
    boolean empty = held && names().equals(List.of(UNFINISHED));
    if (empty) {
      unmark();
    }
    lease.close();
    if (empty && created && HadoopFiles.list(hadoop, folder).isEmpty()) {
      HadoopFiles.delete(hadoop, folder);
    }
  }

  /** The folder as a user would type it. */
  @Override
  public String toString() {
    return HadoopFiles.display(folder);
  }

  private boolean take(boolean keep) {
    Identity current = identity.get();
    created = HadoopFiles.status(hadoop, folder) == null;
    try {
      lease.acquire();
    } catch (UncheckedIOException e) {
      throw new BadInputException("Cannot write to " + this + ": " + e.getMessage(), e);
    }
    try {
      marker = continuable();
    } catch (RuntimeException e) {
      lease.close();
      throw e;
    }
    if (keep && marker != null) {
      removeAll(name -> name.startsWith(HadoopFiles.TEMPORARY));
      return true;
    }
    empty();
    marker = Marker.fresh(current, List.of());
    saveMarker();
    return false;
  }

  /**
   * Removes all but the marker and the lease. An object store deletes a folder file by file, so
   * each output in it is marked before it loses anything.
   */
  private void empty() {
    List<String> old = names();
    if (!old.isEmpty()) {
      old = old.stream().filter(name -> !name.startsWith(Chunks.PREFIX)).toList();
      markerFile.write(Marker.fresh(new Identity(Map.of()), old).toBytes());
    }
    for (FileStatus entry : Ownership.contents(hadoop, folder)) {
      if (entry.isDirectory()) {
        OutputFolder inner = new OutputFolder(hadoop, entry.getPath(), kind, true, identity);
        if (inner.has(Manifest.NAME) || inner.has(UNFINISHED)) {
          inner.empty();
        }
      }
    }
    removeAll(name -> !markerFile.includes(name) && !name.startsWith(Lease.PREFIX));
  }

  private void unmark() {
    markerFile.delete();
    removeAll(name -> name.startsWith(Processors.PREFIX));
  }

  /** The marker of a run that may be continued; null if the folder is empty or may be emptied. */
  private @Nullable Marker continuable() {
    if (names().isEmpty()) {
      return null;
    }
    Ownership.requireOurs(hadoop, folder);
    String trouble = "already holds a result. Add --overwrite to replace it";
    if (has(UNFINISHED)) {
      Marker found =
          Marker.read(HadoopFiles.read(hadoop, markerFile.latest()), resolve(UNFINISHED));
      List<String> changes = identity.get().changesSince(found.identity());
      if (changes.isEmpty()) {
        return found;
      }
      trouble =
          found.identity().parts().isEmpty()
              ? "holds an unfinished result that cannot be continued. Add --overwrite to replace it"
              : "holds an unfinished result, and since then "
                  + String.join("; ", changes)
                  + ". Undo that to continue it, add --overwrite to start anew";
    }
    if (!overwrite) {
      throw new BadInputException("The output " + this + " " + trouble + ", or choose another.");
    }
    return null;
  }

  private Marker claimed() {
    if (marker == null) {
      throw new IllegalStateException(this + " is not claimed");
    }
    return marker;
  }

  private void saveMarker() {
    Lease.requireHeld(hadoop, lease.file());
    markerFile.write(claimed().toBytes());
  }

  private boolean has(String name) {
    return HadoopFiles.status(hadoop, new Path(folder, name)) != null;
  }

  private List<String> names() {
    return Ownership.contents(hadoop, folder).stream()
        .map(entry -> entry.getPath().getName())
        .toList();
  }

  private void removeAll(Predicate<String> names) {
    HadoopFiles.deleteAll(
        hadoop,
        HadoopFiles.list(hadoop, folder).stream()
            .map(FileStatus::getPath)
            .filter(entry -> names.test(entry.getName()))
            .toList());
  }
}
