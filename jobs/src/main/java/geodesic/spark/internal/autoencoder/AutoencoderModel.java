package geodesic.spark.internal.autoencoder;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Activation;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import geodesic.metric.Decoder;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** The two networks of an autoencoder. The public class {@code Autoencoder} wraps this one. */
public final class AutoencoderModel implements Decoder, Serializable {
  /** The kind of the output that holds one, and its name within a run. */
  public static final String FOLDER = "autoencoder";

  private static final long serialVersionUID = 1L;

  final transient AutoencoderKind kind;
  final transient RowScaling form;
  final transient Network encoder;
  final transient Network decoder;

  public AutoencoderModel(
      AutoencoderKind kind, RowScaling form, List<Layer> encoder, List<Layer> decoder) {
    this.kind = kind;
    this.form = form;
    this.encoder = new Network(encoder, Activation.ELU);
    this.decoder = new Network(decoder, Activation.ELU);
  }

  /**
   * Reads an autoencoder's folder, or that of a run which trained one.
   *
   * @throws BadInputException if it is missing, unfinished, damaged or of a newer format
   */
  public static AutoencoderModel load(Configuration hadoop, String folder) {
    return AutoencoderFiles.read(hadoop, HadoopFiles.path(hadoop, folder));
  }

  /** Whether a folder is one for {@link #load}. */
  public static boolean isIn(Configuration hadoop, String folder) {
    return AutoencoderFiles.find(hadoop, HadoopFiles.path(hadoop, folder)).isPresent();
  }

  /** Which of the paper's autoencoders this is. */
  public AutoencoderKind kind() {
    return kind;
  }

  /** The sum of the variances of a row's values, in the data that it was trained on. */
  public double totalVariance() {
    return form.size() * Math.pow(form.scale(), 2);
  }

  /** The encoder's outputs for rows that are already standardised. */
  public double[][] encodeStandardised(double[][] rows) {
    return evaluate(encoder, rows);
  }

  /** The shape that the data's rows had before they were flattened. */
  public List<Integer> dataShape() {
    return form.shape();
  }

  /** The length of a code. */
  public int dimension() {
    return decoder.layers().get(0).inputs();
  }

  /** The values in each unit vector, if the rows are lists of directions. Otherwise 1. */
  public int components() {
    return form.group();
  }

  /** How many values {@link #decodeWithSpread} adds to a row. Only a VAE has any. */
  public int spreads() {
    return kind.isVariational() ? form.spreads() : 0;
  }

  /** A hash of the weights. */
  public String fingerprint() {
    return AutoencoderFiles.fingerprint(this);
  }

  /** The codes of flattened rows. A VAE gives its means. */
  public double[][] encode(double[][] rows) {
    return Arrays.stream(posteriors(rows))
        .map(outputs -> LatentSample.mode(kind, dimension(), outputs))
        .toArray(double[][]::new);
  }

  /** The flattened rows that codes stand for, in the data's units. */
  @Override
  public double[][] decode(double[][] codes) {
    return Arrays.stream(evaluate(decoder, codes)).map(form::row).toArray(double[][]::new);
  }

  /**
   * Decodes, and adds to each row the logarithm of its values' common variance, or of each
   * direction's concentration.
   */
  public double[][] decodeWithSpread(double[][] codes) {
    double sign = form.content() == RowContent.DIRECTIONS ? -1 : 1;
    double[][] all = evaluate(decoder, codes);
    for (double[] outputs : all) {
      System.arraycopy(form.row(outputs), 0, outputs, 0, form.size());
      for (int i = form.size(); i < outputs.length; i++) {
        outputs[i] = sign * Math.log(form.variance(outputs[i]));
      }
    }
    return all;
  }

  /** The encoder's outputs, which {@link LatentSample} reads. */
  public double[][] posteriors(double[][] rows) {
    requireInputs(encoder, rows);
    return evaluate(encoder, Arrays.stream(rows).map(form::standardised).toArray(double[][]::new));
  }

  private static double[][] evaluate(Network network, double[][] inputs) {
    requireInputs(network, inputs);
    List<Layer> layers = network.layers();
    double[][] outputs = Vectors.zeros(inputs.length, layers.get(layers.size() - 1).outputs());
    network.evaluate(inputs, new double[0][][], outputs, new double[0][][]);
    return outputs;
  }

  private static void requireInputs(Network network, double[][] inputs) {
    int length = network.layers().get(0).inputs();
    for (double[] input : inputs) {
      if (input.length != length) {
        throw new BadInputException(
            "The autoencoder takes " + length + " values here, not " + input.length + ".");
      }
    }
  }

  /** It travels as its files, and each JVM lays the weights out for its own kernel. */
  private Object writeReplace() {
    return AutoencoderFiles.of(this, null);
  }
}
