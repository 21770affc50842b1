package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Role;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.slf4j.LoggerFactory;

/** A model from Hugging Face with what prepares its input and pools its output. */
public interface PretrainedEncoder extends Serializable {
  /** Whether a folder holds such a model. */
  static boolean isIn(Configuration hadoop, Path folder) {
    PretrainedFolder files = new PretrainedFolder(hadoop, folder);
    return Stream.of(
            "config.json",
            TextEncoder.TOKENIZER,
            ImagePreprocessor.FILE,
            ImagePreprocessor.JOINT_FILE)
        .anyMatch(files::has);
  }

  /**
   * Reads a folder, and tries the model on a made-up input. One that can read both reads text only
   * where a column is named.
   */
  static PretrainedEncoder read(Configuration hadoop, Path folder, EncodeOptions options) {
    return read(new PretrainedFolder(hadoop, folder), options);
  }

  /** The files that {@link #read} needs of a folder, by relative path. */
  static Map<String, byte[]> files(Configuration hadoop, Path folder, EncodeOptions options) {
    PretrainedFolder files = new PretrainedFolder(hadoop, folder);
    PretrainedEncoder encoder = read(files, options);
    if (encoder instanceof TextEncoder && options.textColumn() == null) {
      throw new BadInputException(files.shown() + " holds a model of text, which reads no images.");
    }
    encoder.notes().stream()
        .filter(note -> note.startsWith("Warning"))
        .forEach(LoggerFactory.getLogger(PretrainedEncoder.class)::warn);
    return files.opened();
  }

  private static PretrainedEncoder read(PretrainedFolder files, EncodeOptions options) {
    if (options.textColumn() != null) {
      return TextEncoder.read(files, options.textColumn(), options);
    } else if (ImagePreprocessor.isIn(files)) {
      return ImageEncoder.read(files, options);
    } else if (!files.has(TextEncoder.TOKENIZER)) {
      throw new BadInputException(
          "The model in %s has no %s for texts, and no %s for images. Download them: hf download MODEL --include \"*.json\" --local-dir %1$s"
              .formatted(files.shown(), TextEncoder.TOKENIZER, ImagePreprocessor.FILE));
    }
    return TextEncoder.read(files, "text", options);
  }

  /** What an input is to be read as. */
  Role role();

  /** The encoder for the rows of a table. */
  PretrainedEncoder suitedTo(PointTable table);

  int dimension();

  /** How many rows {@link #encode} should get at once. */
  int batchSize();

  /** A code for each value of {@code z}. {@code cut} is run for each that had to be shortened. */
  float[][] encode(List<Object> inputs, Runnable cut);

  /** Lines for the user on how inputs are prepared and pooled, and on what had to be guessed. */
  List<String> notes();

  /** The SHA-256 of the ONNX model. */
  String fingerprint();
}
