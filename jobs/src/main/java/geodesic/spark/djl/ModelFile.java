package geodesic.spark.djl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import geodesic.BadInputException;
import geodesic.spark.output.Storage;
import java.io.Serializable;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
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

  private static final long MAX_BYTES = 2_000_000_000L;
  private static final int COPIES_ON_THE_HEAP = 3;
  private static final int ZIP_DIRECTORY_BYTES = 8 << 20;
  // The model itself, then the names under which exporters put its weights.
  private static final List<String> SUFFIXES = List.of("", ".data", "_data");

  /** Reads a model, whose format is told from its contents. */
  public static ModelFile read(Configuration hadoop, Path path) {
    Map<String, Path> paths = new LinkedHashMap<>();
    long size = 0;
    for (String suffix : SUFFIXES) {
      Path file = path.suffix(suffix);
      FileStatus status = Storage.status(hadoop, file);
      if (suffix.isEmpty() || (status != null && status.isFile())) {
        paths.put(file.getName(), file);
        size += status == null ? 0 : status.getLen();
      }
    }
    requireRoomFor(size, path);
    Map<String, byte[]> files = new LinkedHashMap<>();
    paths.forEach((name, file) -> files.put(name, Storage.read(hadoop, file)));
    var digest = DigestUtils.getSha256Digest();
    files.values().forEach(digest::update);
    Format format = format(Storage.display(path), files.values().iterator().next());
    return new ModelFile(path.getName(), format, files, HexFormat.of().formatHex(digest.digest()));
  }

  private static void requireRoomFor(long size, Path path) {
    String has = "The model " + Storage.display(path) + " has " + size / 1_000_000 + " MB";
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
    if (zip && tail.contains("/archive_format")) {
      throw new BadInputException(
          file + " is a torch.export archive. Export the model as ONNX or TorchScript instead.");
    }
    if (zip && tail.contains("/constants.pkl")) {
      return Format.TORCHSCRIPT;
    }
    boolean pickle = zip ? tail.contains("/data.pkl") : head.startsWith("\u0080");
    if (pickle || file.toLowerCase(Locale.ROOT).endsWith(".safetensors")) {
      String load = pickle ? "torch.load" : "safetensors.torch.load_file";
      throw new BadInputException(
          file
              + " holds a state_dict or a pickled module, not TorchScript. Convert it in Python:\n"
              + "  model.load_state_dict("
              + load
              + "(FILE))\n"
              + "  torch.jit.trace(model.eval(), example_batch).save(\"traced.pt\")");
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
