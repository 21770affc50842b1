package geodesic.spark.internal.io.output;

import geodesic.BadInputException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Tells what we wrote from what a user put there, so that nothing of theirs is ever removed. */
final class Ownership {
  /** What a writer that was killed at any moment may leave, even before its marker or after it. */
  private static final Pattern LITTER =
      Pattern.compile(
          Lease.PREFIX
              + ".*|"
              + HadoopFiles.TEMPORARY
              + ".*|"
              + Processors.PREFIX
              + ".*|_UNFINISHED\\.\\d+");

  /** Ours, Spark's and its committers'. */
  private static final Pattern BOOKKEEPING =
      Pattern.compile(
          "_UNFINISHED.*|_geodesic\\.json.*|_checkpoint.*|_skipped_rows.*|_SUCCESS|_temporary|__magic.*");

  private Ownership() {}

  static boolean isLitter(String name) {
    return LITTER.matcher(name).matches();
  }

  /** Refuses an output that is, holds or lies inside an input. */
  static void requireApart(Path output, Path input) {
    String inner = HadoopFiles.canonical(input);
    String outer = HadoopFiles.canonical(output);
    String name = HadoopFiles.display(output);
    if (inner.startsWith(outer)) {
      throw new BadInputException(
          "The output %s %s the input %s. Choose another output."
              .formatted(name, inner.equals(outer) ? "is" : "holds", HadoopFiles.display(input)));
    }
    if (outer.startsWith(inner)) {
      throw new BadInputException(
          "The output %s lies inside the input %s, and would be read as part of it. Choose another."
              .formatted(name, HadoopFiles.display(input)));
    }
  }

  /** Refuses a folder that holds anything but an output of ours, finished or not. */
  static void requireOurs(Configuration hadoop, Path output) {
    List<FileStatus> entries = contents(hadoop, output);
    if (!entries.isEmpty() && recorded(hadoop, output, entries) == null) {
      throw notOurs(output, entries.get(0).getPath());
    }
    requireNothingAdded(hadoop, output, output);
  }

  /** A folder's entries, without litter. */
  static List<FileStatus> contents(Configuration hadoop, Path folder) {
    return HadoopFiles.list(hadoop, folder).stream()
        .filter(entry -> !isLitter(entry.getPath().getName()))
        .toList();
  }

  private static void requireNothingAdded(Configuration hadoop, Path output, Path folder) {
    List<FileStatus> entries = contents(hadoop, folder);
    Set<String> ours = recorded(hadoop, folder, entries);
    if (ours == null) {
      return;
    }
    for (FileStatus entry : entries) {
      String name = entry.getPath().getName();
      if (!ours.contains(name)
          && !BOOKKEEPING.matcher(name).matches()
          && !(entry.isFile() && name.startsWith(Chunks.PREFIX))) {
        throw notOurs(output, entry.getPath());
      }
      if (entry.isDirectory()) {
        requireNothingAdded(hadoop, output, entry.getPath());
      }
    }
  }

  /** The names that a folder's marker or record lists; null if it has neither. */
  private static @Nullable Set<String> recorded(
      Configuration hadoop, Path folder, List<FileStatus> entries) {
    List<String> names = entries.stream().map(entry -> entry.getPath().getName()).toList();
    if (names.contains(OutputFolder.UNFINISHED)) {
      Path file = new Revisions(hadoop, new Path(folder, OutputFolder.UNFINISHED)).latest();
      return Marker.read(HadoopFiles.read(hadoop, file), HadoopFiles.display(file)).entries();
    }
    if (names.contains(Manifest.NAME)) {
      Path file = new Path(folder, Manifest.NAME);
      return Set.copyOf(
          Manifest.entries(HadoopFiles.read(hadoop, file), HadoopFiles.display(file)));
    }
    return null;
  }

  private static BadInputException notOurs(Path output, Path entry) {
    return new BadInputException(
        ("The output %s holds %s, which is not part of a result there, so not even --overwrite"
                + " removes it. Move it away, or choose another output.")
            .formatted(HadoopFiles.display(output), HadoopFiles.display(entry)));
  }
}
