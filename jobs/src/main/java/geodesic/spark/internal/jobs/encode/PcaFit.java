package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.InternalRows;
import geodesic.spark.internal.pca.PcaModel;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import geodesic.spark.internal.progress.TaskProgress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.DenseVector;
import org.apache.spark.mllib.linalg.Matrix;
import org.apache.spark.mllib.linalg.Vector;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.mllib.stat.MultivariateStatisticalSummary;
import org.apache.spark.mllib.stat.Statistics;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.LongAccumulator;

/**
 * Fits a {@link PcaModel} as MLlib's truncated SVD of the centred rows. MLlib's {@code PCA} stage
 * is not used: it decomposes the whole covariance, which is cubic in the width, and does not centre
 * codes.
 */
final class PcaFit {
  private PcaFit() {}

  /** Fits to the rows that are finite, which are cached meanwhile. Nothing is shuffled. */
  static PcaModel fit(PointTable table, int components, Feedback feedback) {
    int width = table.dimension();
    JavaRDD<Vector> rows = null;
    JavaRDD<Vector> centred = null;
    try {
      MultivariateStatisticalSummary summary;
      Progress reading = feedback.progress("Reading", "rows", table.count());
      try (TaskProgress progress = TaskProgress.track(table.rows().sparkSession(), reading)) {
        rows = finiteRows(table, progress.counter()).persist(StorageLevel.MEMORY_AND_DISK());
        summary = Statistics.colStats(rows.rdd());
      }
      long count = summary.count();
      double variance = count < 2 ? 0 : Arrays.stream(summary.variance().toArray()).sum();
      if (!(variance > 0 && Double.isFinite(variance))) {
        throw new BadInputException(
            "PCA needs finite rows that differ, but the %s finite rows here have the variance %s."
                .formatted(count, variance));
      }
      double[] mean = summary.mean().toArray();
      // With this scale, a singular value's square is its share of the variance.
      double scale = 1 / Math.sqrt(variance * (double) (count - 1));
      centred = rows.map(row -> centre(row, mean, scale)).persist(StorageLevel.MEMORY_AND_DISK());
      feedback.note("Fitting " + components + " principal components...");
      var svd = TruncatedSvd.of(new RowMatrix(centred.rdd(), count, width), components);
      int found = Math.min(components, svd.s().size());
      if (found < components) {
        feedback.note(
            "The data varies in only %s directions, so the other %s coordinates are zero."
                .formatted(found, components - found));
      }
      double[] shares = new double[components];
      Arrays.setAll(shares, k -> k < found ? Math.pow(svd.s().apply(k), 2) : 0);
      int[] shape = table.shape().stream().mapToInt(Integer::intValue).toArray();
      return new PcaModel(shape, table.columns(), mean, axes(svd.V(), found, components), shares);
    } finally {
      for (JavaRDD<Vector> cached : Arrays.asList(rows, centred)) {
        if (cached != null) {
          cached.unpersist(false);
        }
      }
    }
  }

  private static JavaRDD<Vector> finiteRows(PointTable table, LongAccumulator read) {
    return InternalRows.vectors(table.rows().select("z"))
        .map(
            row -> {
              read.add(1);
              return row;
            })
        .filter(Vectors::isFinite)
        .map(DenseVector::new);
  }

  private static Vector centre(Vector row, double[] mean, double scale) {
    double[] values = row.toArray();
    double[] centred = new double[mean.length];
    for (int i = 0; i < centred.length; i++) {
      centred[i] = (values[i] - mean[i]) * scale;
    }
    return new DenseVector(centred);
  }

  /** The singular vectors with their largest entry positive, completed to an orthonormal set. */
  private static double[][] axes(Matrix vectors, int found, int wanted) {
    int width = vectors.numRows();
    double[] byColumn = vectors.toArray();
    List<double[]> axes = new ArrayList<>();
    double[] covered = new double[width];
    for (int k = 0; k < wanted; k++) {
      double[] axis =
          k < found
              ? Arrays.copyOfRange(byColumn, k * width, (k + 1) * width)
              : orthogonalTo(axes, covered);
      double largest = 0;
      for (double value : axis) {
        largest = Math.abs(value) > Math.abs(largest) ? value : largest;
      }
      double factor = Math.signum(largest) / Math.sqrt(Vectors.dot(axis, axis));
      for (int i = 0; i < width; i++) {
        axis[i] *= factor;
        covered[i] += axis[i] * axis[i];
      }
      axes.add(axis);
    }
    return axes.toArray(double[][]::new);
  }

  /** Gram-Schmidt on the coordinate axis that the given axes cover least. */
  private static double[] orthogonalTo(List<double[]> axes, double[] covered) {
    int least = 0;
    for (int i = 1; i < covered.length; i++) {
      least = covered[i] < covered[least] ? i : least;
    }
    double[] axis = new double[covered.length];
    axis[least] = 1;
    for (double[] other : axes) {
      Vectors.add(axis, -Vectors.dot(axis, other), other);
    }
    return axis;
  }
}
