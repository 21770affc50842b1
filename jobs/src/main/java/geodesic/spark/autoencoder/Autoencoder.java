package geodesic.spark.autoencoder;

import geodesic.metric.Decoder;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/**
 * What {@code train-autoencoder} wrote. It needs neither Spark's session nor PyTorch, can be
 * broadcast, and is safe for many threads.
 */
public final class Autoencoder implements Decoder, Serializable {
  private static final long serialVersionUID = 2L;

  private final AutoencoderModel model;

  private Autoencoder(AutoencoderModel model) {
    this.model = model;
  }

  /**
   * Reads an autoencoder's folder, or that of a run which trained one.
   *
   * @throws geodesic.BadInputException if it is missing, unfinished, damaged or of a newer format
   */
  public static Autoencoder load(Configuration hadoop, String folder) {
    return new Autoencoder(AutoencoderModel.load(hadoop, folder));
  }

  /** Whether a folder is one for {@link #load}. */
  public static boolean isIn(Configuration hadoop, String folder) {
    return AutoencoderModel.isIn(hadoop, folder);
  }

  /** The shape that the data's rows had before they were flattened. */
  public List<Integer> dataShape() {
    return model.dataShape();
  }

  /** The length of a code. */
  public int dimension() {
    return model.dimension();
  }

  /** The values in each unit vector, if the rows are lists of directions. Otherwise 1. */
  public int components() {
    return model.components();
  }

  /** How many values {@link #decodeWithSpread} adds to a row. Only a VAE has any. */
  public int spreads() {
    return model.spreads();
  }

  /** A hash of the weights. */
  public String fingerprint() {
    return model.fingerprint();
  }

  /** The codes of flattened rows. A VAE gives its means. */
  public double[][] encode(double[][] rows) {
    return model.encode(rows);
  }

  /** The flattened rows that codes stand for, in the data's units. */
  @Override
  public double[][] decode(double[][] codes) {
    return model.decode(codes);
  }

  /**
   * Decodes, and adds to each row the logarithm of its values' common variance, or of each
   * direction's concentration.
   */
  public double[][] decodeWithSpread(double[][] codes) {
    return model.decodeWithSpread(codes);
  }
}
