package geodesic.spark.internal.djl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * A user's ONNX or TorchScript model as bytes, which a broadcast takes to executors that share no
 * disk.
 *
 * @param name the model's file name
 * @param files the model, and any weights that ONNX keeps beside it, by file name
 * @param fingerprint the SHA-256 of the files, one after the other
 */
public record ModelFile(String name, Format format, Map<String, byte[]> files, String fingerprint)
    implements Serializable {

  /** The kinds of model that can be run. */
  public enum Format {
    ONNX,
    TORCHSCRIPT
  }

  /** A model travels as one Java array. */
  private static final long MAX_BYTES = 2_000_000_000L;

  /** The bytes, their broadcast, and a task's copy may all be on one heap. */
  private static final int COPIES_ON_THE_HEAP = 3;

  /** So much of a zip file's end is searched for the names that tell TorchScript from weights. */
  private static final int ZIP_DIRECTORY_BYTES = 8 << 20;

  /** Work on a model's file. */
  interface Loader<T> {
    T load(java.nio.file.Path model) throws IOException;
  }

  /** Reads a model, whose format is told from its contents. */
  public static ModelFile read(Configuration hadoop, Path path) {
    FileStatus status = HadoopFiles.status(hadoop, path);
    long size = status == null ? 0 : status.getLen();
    requireRoomFor(size, path);
    byte[] model = HadoopFiles.read(hadoop, path);
    String shown = HadoopFiles.display(path);
    Format format = format(shown, model);
    Map<String, byte[]> files = new LinkedHashMap<>(Map.of(path.getName(), model));
    for (String name :
        format == Format.ONNX ? ExternalWeights.names(shown, model) : Set.<String>of()) {
      Path weights = new Path(path.getParent(), new Path(null, null, "./" + name));
      FileStatus found = HadoopFiles.status(hadoop, weights);
      if (found == null || !found.isFile()) {
        throw new BadInputException(
            "%s keeps its weights in %s, which is missing. Copy it beside the model."
                .formatted(shown, name));
      }
      size += found.getLen();
      requireRoomFor(size, path);
      files.put(name, HadoopFiles.read(hadoop, weights));
    }
    var digest = DigestUtils.getSha256Digest();
    files.values().forEach(digest::update);
    return new ModelFile(path.getName(), format, files, HexFormat.of().formatHex(digest.digest()));
  }

  /** Lets an engine load a local copy, which is gone afterwards. */
  <T> T unpacked(Loader<T> loader) {
    try {
      java.nio.file.Path folder = Files.createTempDirectory("geodesic-model");
      try {
        for (Map.Entry<String, byte[]> part : files.entrySet()) {
          FileUtils.writeByteArrayToFile(folder.resolve(part.getKey()).toFile(), part.getValue());
        }
        return loader.load(folder.resolve(name));
      } finally {
        FileUtils.deleteQuietly(folder.toFile());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void requireRoomFor(long size, Path path) {
    String has = "The model " + HadoopFiles.display(path) + " has " + size / 1_000_000 + " MB";
    if (size > MAX_BYTES) {
      throw new BadInputException(
          has + ", and the limit is 2000 MB. Encode elsewhere, and give the codes to `train`.");
    }
    if (size * COPIES_ON_THE_HEAP > Runtime.getRuntime().maxMemory()) {
      long gigabytes = size * COPIES_ON_THE_HEAP / 1_000_000_000 + 3;
      throw new BadInputException(
          has + ", too much for this heap. Set GEODESIC_HEAP=" + gigabytes + "g.");
    }
  }

  private static Format format(String file, byte[] bytes) {
    String head = new String(bytes, 0, Math.min(bytes.length, 64), ISO_8859_1);
    int tailLength = Math.min(bytes.length, ZIP_DIRECTORY_BYTES);
    String tail = new String(bytes, bytes.length - tailLength, tailLength, ISO_8859_1);
    boolean zip = head.startsWith("PK");
    if (zip && (tail.contains("/archive_format") || tail.contains("serialized_exported_program"))) {
      throw new BadInputException(
          file
              + " is a torch.export archive. Convert it in Python:"
              + " torch.onnx.export(torch.export.load(FILE), f=\"model.onnx\")");
    }
    if (zip && tail.contains("/constants.pkl")) {
      return Format.TORCHSCRIPT;
    }
    boolean pickle = zip ? tail.contains("/data.pkl") : head.startsWith("\u0080");
    if (pickle || file.toLowerCase(Locale.ROOT).endsWith(".safetensors")) {
      String load = pickle ? "torch.load" : "safetensors.torch.load_file";
      throw new BadInputException(
          file
              + " holds a state_dict or a pickled module, not ONNX or TorchScript. Convert it in Python:"
              + " model.load_state_dict("
              + load
              + "(FILE));"
              + " torch.onnx.export(model.eval(), (example_batch,), \"model.onnx\")");
    }
    if (head.startsWith("version ") && head.contains("git-lfs")) {
      throw new BadInputException(file + " is a Git LFS pointer. Fetch it with `git lfs pull`.");
    }
    // An ONNX file has no signature, but it opens with the protobuf tag of its IR version.
    if (!head.startsWith("\b")) {
      throw new BadInputException(file + " is neither an ONNX nor a TorchScript model.");
    }
    return Format.ONNX;
  }
}
