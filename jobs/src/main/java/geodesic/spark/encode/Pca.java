package geodesic.spark.encode;

import geodesic.spark.internal.pca.PcaModel;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/**
 * A fitted principal component analysis: {@code z = W (x - mean)}, where the rows of {@code W} are
 * orthonormal. Nothing is whitened, so the codes keep the data's units. Immutable.
 */
public final class Pca implements Serializable {
  private static final long serialVersionUID = 2L;

  private final PcaModel model;

  private Pca(PcaModel model) {
    this.model = model;
  }

  /** Reads the PCA that {@code encode} or {@code run} saved in its output folder. */
  public static Pca load(Configuration hadoop, String folder) {
    return new Pca(PcaModel.load(hadoop, folder));
  }

  /** The shape that the data's rows had before they were flattened. */
  public List<Integer> dataShape() {
    return model.dataShape();
  }

  /** The length of a code. */
  public int dimension() {
    return model.dimension();
  }

  /** The share of the data's variance that the codes keep, from 0 to 1. */
  public double explainedVariance() {
    return model.explainedVariance();
  }

  /** The code of a row. */
  public double[] encode(double[] row) {
    return model.encode(row);
  }

  /** The row that a code stands for. */
  public double[] decode(double[] code) {
    return model.decode(code);
  }
}
