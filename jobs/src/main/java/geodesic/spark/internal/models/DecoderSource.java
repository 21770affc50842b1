package geodesic.spark.internal.models;

import geodesic.BadInputException;
import geodesic.metric.Decoder;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.djl.UserModel;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.pca.PcaModel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** What {@code --decoder} names, as far as it can be read without knowing the points. */
sealed interface DecoderSource extends Serializable {
  /** What identifies the decoder in an output's record. */
  Map<String, String> fingerprints();

  /** The points are their own images. */
  record Identity() implements DecoderSource, Decoder {
    @Override
    public double[][] decode(double[][] points) {
      return points;
    }

    @Override
    public Map<String, String> fingerprints() {
      return Map.of();
    }
  }

  /** The way back from a PCA's codes. */
  record SavedPca(PcaModel pca) implements DecoderSource, Decoder {
    @Override
    public double[][] decode(double[][] points) {
      return Arrays.stream(points).map(pca::decode).toArray(double[][]::new);
    }

    @Override
    public Map<String, String> fingerprints() {
      return Map.of("decoder-sha256", DigestUtils.sha256Hex(SerializationUtils.serialize(pca)));
    }
  }

  /** What {@code train-autoencoder} wrote. */
  record Trained(AutoencoderModel model) implements DecoderSource {
    @Override
    public Map<String, String> fingerprints() {
      return Map.of("decoder-sha256", model.fingerprint());
    }
  }

  /** A user's network. */
  record Network(ModelFile file) implements DecoderSource {
    @Override
    public Map<String, String> fingerprints() {
      return Map.of("decoder-sha256", file.fingerprint());
    }

    /** The network as a function of points. It is refused if it is random. */
    UserModel open(int dimension, List<Integer> shape, @Nullable String output) {
      UserModel model = UserModel.open(file, List.of(dimension), shape, output);
      if (!model.isSteady()) {
        throw new BadInputException(
            ("The output '%s' of %s differs from call to call for the same point. Export the mean"
                    + " instead of a sample, and call model.eval() first.")
                .formatted(model.outputName(), file.name()));
      }
      return model;
    }
  }

  static DecoderSource read(Configuration hadoop, MetricOptions options) {
    DecoderSource source = read(hadoop, options.decoder());
    requireFor(source, options);
    return source;
  }

  /** Refuses options that the source would ignore. */
  static void requireFor(DecoderSource source, MetricOptions options) {
    String spread = options.spreadOutput();
    if (!(source instanceof Network)
        && (options.decoderOutput() != null
            || !options.decoderShape().isEmpty()
            || (spread != null && !spread.equals(MetricOptions.SECOND_HALF)))) {
      throw new BadInputException(
          "--decoder-output, --decoder-shape and --spread-output need a network as --decoder.");
    }
  }

  private static DecoderSource read(Configuration hadoop, @Nullable String decoder) {
    if (decoder == null || decoder.equals(MetricOptions.IDENTITY)) {
      return new Identity();
    }
    if (decoder.matches("(?i)pca:\\d*")) {
      throw new BadInputException(
          "--decoder takes a saved PCA: the output folder of `encode --encoder " + decoder + "`.");
    }
    Path path = HadoopFiles.path(hadoop, decoder);
    FileStatus status = HadoopFiles.status(hadoop, path);
    if (status == null) {
      throw new BadInputException(
          ("There is no decoder %s. Give an ONNX or TorchScript file, or the folder of a saved"
                  + " PCA or of train-autoencoder.")
              .formatted(decoder));
    }
    if (AutoencoderModel.isIn(hadoop, decoder)) {
      return new Trained(AutoencoderModel.load(hadoop, decoder));
    }
    return status.isDirectory()
        ? new SavedPca(PcaModel.load(hadoop, decoder))
        : new Network(ModelFile.read(hadoop, path));
  }
}
