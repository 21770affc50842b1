package geodesic.spark.internal.jobs.encode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import geodesic.BadInputException;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.io.FilenameUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * The files of a downloaded model.
 *
 * @param opened those that have been read, by a relative path at which they would be found again
 */
record PretrainedFolder(Configuration hadoop, Path path, Map<String, byte[]> opened) {
  PretrainedFolder(Configuration hadoop, Path path) {
    this(hadoop, path, new TreeMap<>());
  }

  String shown() {
    return HadoopFiles.display(path);
  }

  boolean has(String name) {
    return HadoopFiles.status(hadoop, file(name)) != null;
  }

  byte[] bytes(String name) {
    if (!has(name)) {
      throw new BadInputException(
          "The model in %s has no %s. Download that file too: hf download MODEL %2$s --local-dir %1$s"
              .formatted(shown(), name));
    }
    String relative = FilenameUtils.normalize("./" + name, true);
    if (relative == null) {
      throw new BadInputException(
          "The model in %s names %s, which lies outside its folder.".formatted(shown(), name));
    }
    return opened.computeIfAbsent(relative, key -> HadoopFiles.read(hadoop, file(name)));
  }

  /** The settings in a file, which are empty if there is no such file. */
  JsonNode json(String name) {
    try {
      return has(name) ? new ObjectMapper().readTree(bytes(name)) : MissingNode.getInstance();
    } catch (IOException e) {
      throw new BadInputException(
          "%s in %s is not valid JSON. Download it again.".formatted(name, shown()), e);
    }
  }

  /**
   * The settings of one half of a model of text and images, or those of the whole if it has no
   * halves.
   */
  JsonNode config(String half) {
    JsonNode whole = json("config.json");
    return whole.has(half + "_config") ? whole.path(half + "_config") : whole;
  }

  /** The name that transformers has for the architecture; empty if it is not known. */
  String modelType() {
    return json("config.json").path("model_type").asText();
  }

  /** The network. A model of both text and images has a file for each, which is preferred. */
  ModelFile network(String half) {
    List<Path> found = new ArrayList<>();
    for (Path folder : List.of(path, file("onnx"))) {
      try {
        Stream.of(HadoopFiles.rawFileSystem(hadoop, folder).listStatus(folder))
            .map(FileStatus::getPath)
            .filter(file -> file.getName().endsWith(".onnx"))
            .sorted()
            .forEach(found::add);
      } catch (FileNotFoundException e) {
        // Most models have one of the two places.
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    Path chosen =
        Stream.of(half + "_model.onnx", "model.onnx")
            .flatMap(name -> found.stream().filter(file -> file.getName().equals(name)))
            .findFirst()
            .orElse(found.size() == 1 ? found.get(0) : null);
    if (chosen == null) {
      throw new BadInputException(
          found.isEmpty()
              ? "%s has no ONNX file. Download its onnx/model.onnx, or make one: optimum-cli export onnx --task feature-extraction --model %1$s FOLDER"
                  .formatted(shown())
              : "%s has several ONNX files. Name the one to use model.onnx.".formatted(shown()));
    }
    ModelFile file = ModelFile.read(hadoop, chosen);
    if (file.format() != ModelFile.Format.ONNX) {
      throw new BadInputException(
          HadoopFiles.display(chosen) + " is TorchScript. Export the model as ONNX.");
    }
    opened.putAll(file.files());
    return file;
  }

  private Path file(String name) {
    return new Path(path, new Path(null, null, "./" + name));
  }
}
