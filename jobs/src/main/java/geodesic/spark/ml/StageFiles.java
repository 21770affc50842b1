package geodesic.spark.ml;

import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * The files of an encoder, a decoder or a model, as a stage keeps them so that it needs no other.
 *
 * @param entry the file or folder among them that a command would be given
 * @param files their contents, by relative path
 */
record StageFiles(String entry, Map<String, byte[]> files) implements Serializable {
  static final StageFiles EMPTY = new StageFiles("", Map.of());

  private static final String FOLDER = "folder";

  /** The files of a folder. */
  static StageFiles ofFolder(String name, Map<String, byte[]> contents) {
    return new StageFiles("", contents).under(name + "/");
  }

  /** The same in a folder, whose name ends in a slash. */
  StageFiles under(String folder) {
    Map<String, byte[]> moved = new TreeMap<>();
    files.forEach((file, bytes) -> moved.put(folder + file, bytes));
    return new StageFiles(folder + entry, moved);
  }

  /** Only the files in such a folder. */
  StageFiles only(String folder) {
    Map<String, byte[]> kept = new TreeMap<>(files);
    kept.keySet().removeIf(file -> !file.startsWith(folder));
    return new StageFiles(entry, kept);
  }

  /** With another's files too. */
  StageFiles plus(StageFiles other) {
    Map<String, byte[]> both = new TreeMap<>(files);
    both.putAll(other.files);
    return new StageFiles(entry, both);
  }

  /** Takes a network with the weights beside it, or the PCA or autoencoder out of a folder. */
  static StageFiles read(Configuration hadoop, String given) {
    Path path = HadoopFiles.path(hadoop, given);
    FileStatus status = HadoopFiles.status(hadoop, path);
    if (status == null || status.isFile()) {
      return new StageFiles(path.getName(), ModelFile.read(hadoop, path).files());
    }
    List<String> names = new ArrayList<>();
    for (String stem : List.of("", "_encoder/", "points/_encoder/")) {
      names.addAll(List.of(stem + "encoder.json", stem + "encoder.safetensors"));
    }
    for (String stem : List.of("", "autoencoder/")) {
      names.addAll(List.of(stem + "autoencoder.json", stem + "autoencoder.safetensors"));
    }
    Map<String, byte[]> contents = new TreeMap<>();
    for (String name : names) {
      if (HadoopFiles.status(hadoop, new Path(path, name)) != null) {
        contents.put(name, HadoopFiles.read(hadoop, new Path(path, name)));
      }
    }
    return ofFolder(FOLDER, contents);
  }

  /** Lets code that takes a path read a local copy, which is gone when it returns. */
  <T> T open(Function<String, T> reader) {
    try {
      java.nio.file.Path folder = Files.createTempDirectory("geodesic-stage");
      try {
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
          FileUtils.writeByteArrayToFile(folder.resolve(file.getKey()).toFile(), file.getValue());
        }
        return reader.apply(new Path(folder.resolve(entry).toUri()).toString());
      } finally {
        FileUtils.deleteQuietly(folder.toFile());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
