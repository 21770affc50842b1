package geodesic.spark.internal.pca;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** The mean and the principal axes of some data. The public class {@code Pca} wraps this one. */
public final class PcaModel implements Serializable {
  private static final long serialVersionUID = 1L;

  final int[] shape;
  final double[] mean;
  final double[][] components;
  final double[] varianceShares;
  final String @Nullable [] columns;

  /**
   * Takes the names of the data's columns if it has any, orthonormal components, and the share of
   * the variance along each.
   */
  public PcaModel(
      int[] shape,
      List<String> columns,
      double[] mean,
      double[][] components,
      double[] varianceShares) {
    this.columns = columns.toArray(String[]::new);
    this.shape = shape;
    this.mean = mean;
    this.components = components;
    this.varianceShares = varianceShares;
  }

  /** Reads the PCA that {@code encode} or {@code run} saved in its output folder. */
  public static PcaModel load(Configuration hadoop, String folder) {
    return PcaFiles.read(hadoop, HadoopFiles.path(hadoop, folder));
  }

  /** The shape that the data's rows had before they were flattened. */
  public List<Integer> dataShape() {
    return Arrays.stream(shape).boxed().toList();
  }

  /** The names of the data's columns; empty if they had none, or release 0.2.0 serialised this. */
  public List<String> columns() {
    return columns == null ? List.of() : List.of(columns);
  }

  /** The principal axes, as rows. They must not be changed. */
  public double[][] components() {
    return components;
  }

  /** The length of a code. */
  public int dimension() {
    return components.length;
  }

  /** The share of the data's variance that the codes keep, from 0 to 1. */
  public double explainedVariance() {
    return Math.min(1, Arrays.stream(varianceShares).sum());
  }

  /** The code of a row. */
  public double[] encode(double[] row) {
    requireLength(row, mean.length);
    double[] centred = new double[row.length];
    for (int i = 0; i < centred.length; i++) {
      centred[i] = row[i] - mean[i];
    }
    double[] code = new double[components.length];
    for (int k = 0; k < code.length; k++) {
      code[k] = Vectors.dot(components[k], centred);
    }
    return code;
  }

  /** The row that a code stands for. */
  public double[] decode(double[] code) {
    requireLength(code, components.length);
    double[] row = new double[mean.length];
    for (int k = 0; k < code.length; k++) {
      Vectors.add(row, code[k], components[k]);
    }
    Vectors.add(row, 1, mean);
    return row;
  }

  private static void requireLength(double[] vector, int length) {
    if (vector.length != length) {
      throw new BadInputException(
          "The PCA takes " + length + " values here, but was given " + vector.length + ".");
    }
  }
}
