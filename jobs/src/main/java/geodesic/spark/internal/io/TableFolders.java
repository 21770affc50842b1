package geodesic.spark.internal.io;

import geodesic.BadInputException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/**
 * Refuses the folders of Iceberg, Delta and Hudi tables. They keep the files of earlier snapshots,
 * so their files hold rows that were deleted, and other rows twice.
 */
final class TableFolders {
  private static final String ICEBERG_METADATA = "metadata";
  private static final Pattern ICEBERG_VERSION =
      Pattern.compile("(v\\d+|\\d{5,}-[\\w-]+)(\\.gz)?\\.metadata\\.json(\\.gz)?");

  /** The formats by the name that only their folders hold. */
  private static final Map<String, String> MARKS =
      Map.of("_delta_log", "a Delta", ".hoodie", "a Hudi", ".hoodie_partition_metadata", "a Hudi");

  private TableFolders() {}

  /** Refuses a folder, if this entry of it shows that it is a table's. */
  static void requireNoMark(FileSystem system, Path entry) throws IOException {
    String format = MARKS.get(entry.getName());
    if (entry.getName().equals(ICEBERG_METADATA)
        && Arrays.stream(system.listStatus(entry))
            .anyMatch(file -> ICEBERG_VERSION.matcher(file.getPath().getName()).matches())) {
      format = "an Iceberg";
    }
    if (format != null) {
      throw new BadInputException(
          ("%s is the folder of %s table, whose files include deleted and superseded rows. Read it"
                  + " through its catalog, as table:NAME.")
              .formatted(entry.getParent().toString().replaceFirst("^file:", ""), format));
    }
  }

  /** Refuses folders that are a table's, one of its partitions, or Iceberg's {@code data}. */
  static void requireOutsideTables(FileSystem system, Stream<Path> folders) throws IOException {
    for (Path folder : folders.map(TableFolders::withoutPartitions).distinct().toList()) {
      List<Path> marks = new ArrayList<>();
      MARKS.keySet().forEach(name -> marks.add(new Path(folder, name)));
      if (folder.getName().equals("data")) {
        marks.add(new Path(folder.getParent(), ICEBERG_METADATA));
      }
      for (Path mark : marks) {
        try {
          if (system.exists(mark)) {
            requireNoMark(system, mark);
          }
        } catch (AccessControlException | AccessDeniedException e) {
          // A user may be allowed the input, and nothing beside it.
        }
      }
    }
  }

  private static Path withoutPartitions(Path folder) {
    return folder.getName().contains("=") ? withoutPartitions(folder.getParent()) : folder;
  }
}
