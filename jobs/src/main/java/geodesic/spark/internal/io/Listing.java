package geodesic.spark.internal.io;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The data files under a path, in the order of their names.
 *
 * @param path the path as the user gave it
 * @param root the folder that the files' names start from
 * @param wholeFolder whether the files are all that the root holds, apart from bookkeeping
 */
public record Listing(
    String path,
    String root,
    Format format,
    List<InputFile> files,
    boolean wholeFolder,
    List<String> notes) {
  private static final Set<String> PLAIN_TEXT =
      Set.of("", "txt", "dat", "xyz", "data", "vec", "emb");
  private static final Pattern PAPERWORK =
      Pattern.compile("(?i)(readme|licen[cs]e|notice|copying|changelog|(md5|sha\\d+)sums)\\b.*");

  public long bytes() {
    return files.stream().mapToLong(InputFile::length).sum();
  }

  public static Listing of(Storage storage, String path, @Nullable Format stated) {
    if (path.isBlank()) {
      throw new BadInputException("The path of an input is empty.");
    }
    try {
      return list(storage, path, stated);
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException("Cannot read " + path + ": " + Wording.firstLine(e), e);
    }
  }

  private static Listing list(Storage storage, String path, @Nullable Format stated)
      throws IOException {
    // Hadoop would take what precedes a colon in a relative name for a scheme.
    Path given =
        path.matches("[^/]*:[^/\\\\].*") ? new Path(null, null, "./" + path) : new Path(path);
    FileSystem system = storage.fileSystem(given);
    Path root = system.makeQualified(given);
    boolean literal = system.exists(root);
    FileStatus[] found =
        literal ? new FileStatus[] {system.getFileStatus(root)} : system.globStatus(root);
    if (found == null || found.length == 0) {
      throw new BadInputException(path + " does not exist.");
    }
    boolean folder = literal && found[0].isDirectory();
    if (!folder) {
      do {
        root = root.getParent();
      } while (!system.exists(root));
      requireFinished(system.exists(new Path(root, "_UNFINISHED")), root);
    }
    if (folder || !literal) {
      TableFolders.requireOutsideTables(
          system,
          Arrays.stream(found)
              .map(at -> at.isDirectory() ? at.getPath() : at.getPath().getParent()));
    }
    List<InputFile> files = new ArrayList<>();
    for (FileStatus status : found) {
      if (literal || !isBookkeeping(status)) {
        walk(system, status, root, files);
      }
    }
    if (literal && !folder) {
      if (files.get(0).length() == 0) {
        throw new BadInputException(path + " is empty.");
      }
      Format format = stated != null ? stated : Formats.byContent(storage, files.get(0));
      return new Listing(path, root.toString(), format, files, false, List.of());
    }
    files.sort(Comparator.comparing(InputFile::name));
    return choose(storage, path, root.toString(), files, folder, stated);
  }

  private static void walk(FileSystem system, FileStatus at, Path root, List<InputFile> files)
      throws IOException {
    if (!at.isDirectory()) {
      String name = at.getPath().toUri().getPath().substring(root.toUri().getPath().length());
      files.add(new InputFile(at.getPath().toString(), name.replaceFirst("^/", ""), at.getLen()));
      return;
    }
    for (FileStatus child : system.listStatus(at.getPath())) {
      String name = child.getPath().getName();
      requireFinished(name.equals("_UNFINISHED"), at.getPath());
      TableFolders.requireNoMark(system, child.getPath());
      if (!isBookkeeping(child)) {
        walk(system, child, root, files);
      }
    }
  }

  private static void requireFinished(boolean marked, Path folder) {
    if (marked) {
      throw new BadInputException(
          folder.toString().replaceFirst("^file:", "")
              + " is an unfinished output: it holds _UNFINISHED. Run the command that writes it"
              + " again, to its end.");
    }
  }

  /** Cameras start the names of photographs with an underscore too. */
  private static boolean isBookkeeping(FileStatus status) {
    String name = status.getPath().getName();
    return name.startsWith(".")
        || (name.startsWith("_") && !name.matches("(?i).*(=.*|\\.png|\\.jpe?g)"));
  }

  private static Listing choose(
      Storage storage,
      String path,
      String root,
      List<InputFile> all,
      boolean folder,
      @Nullable Format stated) {
    Map<Format, List<InputFile>> named = new EnumMap<>(Format.class);
    List<InputFile> unnamed = new ArrayList<>();
    for (InputFile file : all) {
      Format format = Formats.byName(file);
      if (format != null) {
        named.computeIfAbsent(format, key -> new ArrayList<>()).add(file);
      } else if (!PAPERWORK.matcher(file.baseName()).matches()
          && (stated != null || !folder || PLAIN_TEXT.contains(Formats.extension(file)))) {
        unnamed.add(file);
      }
    }
    if (stated == null && Set.of(Format.JSONL).containsAll(named.keySet())) {
      // What the library datasets saves to disk is Arrow files and their description in JSON.
      all.stream()
          .filter(file -> Formats.extension(file).equals("arrow"))
          .limit(1)
          .forEach(file -> Formats.byContent(storage, file));
    }
    Format format = stated != null ? stated : leading(path, named);
    List<InputFile> files = format == null ? unnamed : named.getOrDefault(format, unnamed);
    if (files.isEmpty()) {
      throw new BadInputException(
          all.isEmpty()
              ? path + " holds no data files."
              : "%s holds no file of a known format, only %s. Name a file, or give --format."
                  .formatted(path, Wording.list(all.stream().map(InputFile::name).toList())));
    }
    if (format == null) {
      format = Formats.byContent(storage, files.get(0));
    }
    Set<InputFile> taken = new HashSet<>(files);
    List<String> left = all.stream().filter(f -> !taken.contains(f)).map(InputFile::name).toList();
    List<String> notes =
        left.isEmpty()
            ? List.of()
            : List.of("Not read, because not " + format + ": " + Wording.list(left) + ".");
    return new Listing(path, root, format, files, folder && left.isEmpty(), notes);
  }

  /** Images often come with a table, and any data with a description in JSON. */
  private static @Nullable Format leading(String path, Map<Format, List<InputFile>> named) {
    Set<Format> formats = new TreeSet<>(named.keySet());
    int total = named.values().stream().mapToInt(List::size).sum();
    int images = named.getOrDefault(Format.IMAGES, List.of()).size();
    if (images >= 3 && 2 * images > total) {
      return Format.IMAGES;
    }
    if (formats.size() > 1
        && named.getOrDefault(Format.JSONL, List.of()).stream()
            .allMatch(file -> Formats.extension(file).equals("json"))) {
      formats.remove(Format.JSONL);
    }
    if (!Collections.disjoint(formats, EnumSet.range(Format.PARQUET, Format.IMAGES))) {
      // Beside other data, these mostly hold a model or a search index.
      formats.removeAll(EnumSet.of(Format.NPZ, Format.SAFETENSORS, Format.FVECS));
    }
    if (formats.size() > 1) {
      throw new BadInputException(
          "%s holds files of several formats: %s. Name one file, or choose with --format."
              .formatted(path, formats));
    }
    return formats.isEmpty() ? null : formats.iterator().next();
  }
}
