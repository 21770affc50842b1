package geodesic.spark.internal.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * What decides an output's contents: the options, the inputs and the version. An unfinished output
 * is continued only under the same identity.
 *
 * @param parts values by the name that the user knows them by
 */
record Identity(Map<String, String> parts) {
  /** Where and how a job runs changes nothing in its result. */
  private static final Set<String> IRRELEVANT = Set.of("master", "config", "overwrite", "dry-run");

  private static final String FILES = "files:";

  /** Up to these limits an input is known by its contents, and beyond them by sizes and times. */
  private static final long HASHED_BYTES = 64 << 20;

  private static final int HASHED_FILES = 256;

  /** An input counts by its files, so it may be spelt another way or, if small, be copied anew. */
  static Identity of(
      Configuration hadoop,
      String output,
      String kind,
      Map<String, String> options,
      List<String> inputs,
      List<Dependency> dependencies) {
    Map<String, String> parts = new TreeMap<>();
    parts.put("the version of geodesic", Provenance.version());
    parts.put("the kind of output", kind);
    Set<String> unnamed = new TreeSet<>(inputs);
    options.forEach(
        (name, value) -> {
          unnamed.remove(value);
          boolean namesOutput = value.equals(output) && name.matches("output|model");
          if (!IRRELEVANT.contains(name) && !namesOutput) {
            parts.put(
                "--" + name,
                inputs.contains(value) ? fingerprint(hadoop, value) : Logins.hide(value));
          }
        });
    for (String input : unnamed) {
      parts.put("the input " + Logins.hide(input), fingerprint(hadoop, input));
    }
    for (Dependency dependency : dependencies) {
      List<String> files =
          dependency.paths().stream().map(path -> fingerprint(hadoop, path)).toList();
      parts.put(dependency.name(), FILES + DigestUtils.sha256Hex(dependency.contents() + files));
    }
    return new Identity(parts);
  }

  /** What differs from an earlier identity, in words. */
  List<String> changesSince(Identity earlier) {
    Set<String> names = new TreeSet<>(parts.keySet());
    names.addAll(earlier.parts.keySet());
    List<String> changes = new ArrayList<>();
    for (String name : names) {
      String then = earlier.parts.getOrDefault(name, "not given");
      String now = parts.getOrDefault(name, "not given");
      if (then.equals(now)) {
        continue;
      }
      changes.add(
          then.startsWith(FILES) && now.startsWith(FILES)
              ? "the files of " + name + " have changed"
              : "%s was %s and is now %s".formatted(name, shown(then), shown(now)));
    }
    return changes;
  }

  private static String shown(String value) {
    return value.startsWith(FILES) ? "a path" : value;
  }

  private static String fingerprint(Configuration hadoop, String input) {
    Path path = HadoopFiles.path(hadoop, input);
    FileSystem system = HadoopFiles.rawFileSystem(hadoop, path);
    try {
      Map<String, FileStatus> files = new TreeMap<>();
      for (FileStatus found : matches(system, path)) {
        walk(system, found, found.getPath().equals(path) ? "" : found.getPath().toString(), files);
      }
      boolean small =
          files.size() <= HASHED_FILES
              && files.values().stream().mapToLong(FileStatus::getLen).sum() <= HASHED_BYTES;
      MessageDigest digest = DigestUtils.getSha256Digest();
      for (Map.Entry<String, FileStatus> named : files.entrySet()) {
        FileStatus file = named.getValue();
        long time = small ? 0 : file.getModificationTime();
        digest.update((named.getKey() + "\n" + file.getLen() + " " + time + "\n").getBytes(UTF_8));
        if (small) {
          try (InputStream in = system.open(file.getPath())) {
            digest.update(in.readAllBytes());
          }
        }
      }
      return FILES + HexFormat.of().formatHex(digest.digest());
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + HadoopFiles.display(path), e);
    }
  }

  /** What a path or a pattern names, with the weights that ONNX keeps beside a model. */
  private static List<FileStatus> matches(FileSystem system, Path path) throws IOException {
    if (!system.exists(path)) {
      FileStatus[] found = system.globStatus(path);
      return found == null ? List.of() : List.of(found);
    }
    List<FileStatus> found = new ArrayList<>(List.of(system.getFileStatus(path)));
    for (String suffix : found.get(0).isFile() ? List.of(".data", "_data") : List.<String>of()) {
      if (system.exists(path.suffix(suffix))
          && system.getFileStatus(path.suffix(suffix)).isFile()) {
        found.add(system.getFileStatus(path.suffix(suffix)));
      }
    }
    return found;
  }

  private static void walk(
      FileSystem system, FileStatus at, String name, Map<String, FileStatus> files)
      throws IOException {
    if (!at.isDirectory()) {
      files.put(name, at);
      return;
    }
    for (FileStatus child : system.listStatus(at.getPath())) {
      String last = child.getPath().getName();
      if (!last.startsWith(".") && !last.equals(Manifest.NAME)) {
        walk(system, child, name + "/" + last, files);
      }
    }
  }
}
