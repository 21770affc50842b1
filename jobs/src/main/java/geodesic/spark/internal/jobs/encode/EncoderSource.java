package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.autoencoder.AutoencoderFiles;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.pca.PcaFiles;
import geodesic.spark.internal.pca.PcaModel;
import java.util.List;
import java.util.Locale;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** What {@code --encoder} names, as far as it can be read without Spark or the data. */
sealed interface EncoderSource {
  /** A PCA that is still to be fitted. */
  record NewPca(int components) implements EncoderSource {}

  /** A PCA that an earlier job fitted. */
  record SavedPca(PcaModel pca) implements EncoderSource {}

  /** What {@code train-autoencoder} wrote. */
  record Trained(AutoencoderModel model, List<String> columns) implements EncoderSource {}

  /** A user's network. */
  record Network(ModelFile file) implements EncoderSource {}

  /** The folder of a model of text or images. */
  record Pretrained(PretrainedEncoder model) implements EncoderSource {}

  /** The names of the columns that it was fitted to; empty if they are not known. */
  default List<String> columns() {
    return this instanceof SavedPca saved ? saved.pca().columns() : List.of();
  }

  /** Opens an input as this encoder takes it: as numbers, as texts or as image files. */
  default EncoderInput open(SparkSession spark, String path, InputOptions options) {
    if (!(this instanceof Pretrained pretrained)) {
      return EncoderInput.read(spark, path, Role.points(columns()), options);
    }
    if (!options.imageSize().isEmpty() || options.imageChannels() != null || options.rawPixels()) {
      throw new BadInputException(
          "The model's folder says how its input is prepared. Leave out --image-size, --image-channels and --raw-pixels.");
    }
    return EncoderInput.read(spark, path, pretrained.model().role(), options);
  }

  static boolean isPath(String encoder) {
    return !encoder.toLowerCase(Locale.ROOT).startsWith("pca:");
  }

  static EncoderSource read(Configuration hadoop, EncodeOptions options) {
    EncoderSource source = find(hadoop, options);
    if (!(source instanceof Network)
        && ((options.output() != null && !(source instanceof Pretrained))
            || !options.inputShape().isEmpty())) {
      throw new BadInputException(
          "--encoder-output and --encoder-shape are for ONNX and TorchScript files only.");
    }
    if (options.textColumn() != null && !(source instanceof Pretrained)) {
      throw new BadInputException(
          "--text-column needs the folder of a model of text as --encoder, with its tokenizer.json.");
    }
    if (!(source instanceof Pretrained)
        && (options.prompt() != null || options.pooling() != null || options.maxTokens() != null)) {
      throw new BadInputException(
          "--prompt, --pooling and --max-tokens need the folder of a pretrained model as --encoder.");
    }
    return source;
  }

  private static EncoderSource find(Configuration hadoop, EncodeOptions options) {
    String encoder = options.encoder();
    if (!isPath(encoder)) {
      String count = encoder.substring("pca:".length());
      if (!count.matches("0*[1-9]\\d{0,8}")) {
        throw new BadInputException(
            "--encoder " + encoder + " needs a whole number of components above 0, as in pca:10.");
      }
      return new NewPca(Integer.parseInt(count));
    }
    Path path = HadoopFiles.path(hadoop, encoder);
    FileStatus status = HadoopFiles.status(hadoop, path);
    if (status == null) {
      throw new BadInputException(
          ("There is no encoder %s. Give pca:N, an ONNX or TorchScript file, or the folder of"
                  + " a downloaded model, of a saved PCA or of train-autoencoder.")
              .formatted(encoder));
    }
    if (AutoencoderModel.isIn(hadoop, encoder)) {
      return new Trained(
          AutoencoderModel.load(hadoop, encoder), AutoencoderFiles.columns(hadoop, path));
    }
    if (status.isDirectory() && PretrainedEncoder.isIn(hadoop, path)) {
      return new Pretrained(PretrainedEncoder.read(hadoop, path, options));
    }
    return status.isDirectory()
        ? new SavedPca(PcaFiles.read(hadoop, path))
        : new Network(ModelFile.read(hadoop, path));
  }
}
