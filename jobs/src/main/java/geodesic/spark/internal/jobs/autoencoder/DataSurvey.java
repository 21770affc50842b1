package geodesic.spark.internal.jobs.autoencoder;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import geodesic.spark.internal.autoencoder.RowContent;
import geodesic.spark.internal.autoencoder.RowScaling;
import geodesic.spark.internal.training.Sample;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the driver knows of the data before training.
 *
 * @param rows the distinct rows of the whole input
 * @param dimension an estimate of the dimension of the manifold that they lie on
 * @param heldOut rows that no worker sees: those with the lowest {@linkplain Sample#key keys}
 * @param seen about as many rows that are trained on
 * @param outlierRadius the distance from the mean past which a row is an outlier
 * @param outliers how many rows of the sample lay past it
 * @param shares each value's share of the variance
 */
record DataSurvey(
    RowScaling form,
    long rows,
    int dimension,
    double[][] heldOut,
    double[][] seen,
    double outlierRadius,
    int outliers,
    double[] shares) {

  /** With fewer, a tenth of the rows would be too few to judge the training by. */
  private static final int FEWEST_ROWS = 50;

  /** Enough for a steady loss. The driver encodes and decodes them after each round. */
  private static final int MOST_HELD_OUT = 500;

  /** The neighbours in the estimate of the dimension: the fewest that its authors use. */
  private static final int NEIGHBOURS = 10;

  /** An outlier is this many times as far from a typical row as 99% of the rows. */
  private static final double OUTLIER = 20;

  /** The share of the rows that are taken to be no outliers. */
  private static final double USUAL_SHARE = 0.99;

  /** The medoid of a few rows is a typical row, unless half of them are outliers. */
  private static final int MEDOID_ROWS = 15;

  /** At most one row in so many is lost to training. */
  private static final int ROWS_PER_HELD_OUT = 10;

  /** Between these two, sums of squares stay well inside the range of a double. */
  private static final double LEAST_VARIANCE = 1e-200;

  /** See {@link #LEAST_VARIANCE}. */
  private static final double MOST_VARIANCE = 1e200;

  /** Unit vectors that were stored with three decimals still count. */
  private static final double UNIT_TOLERANCE = 2e-3;

  /** The dimension only chooses sizes, so a rough estimate among so many rows does. */
  private static final int DIMENSION_ROWS = 2000;

  /** The rows whose neighbours that estimate looks at. */
  private static final int DIMENSION_QUERIES = 200;

  /** Rows that are all but equal would otherwise decide the estimate. */
  private static final double LARGEST_LOG_RATIO = 3;

  /** Keeps the ratio of two squared distances finite where they round to zero. */
  private static final double TINY_SQUARE = 1e-30;

  /** Surveys distinct finite rows in random order. */
  static DataSurvey of(
      double[][] sample, long rows, List<Integer> shape, @Nullable RowContent content) {
    if (sample.length < FEWEST_ROWS) {
      throw new BadInputException(
          "An autoencoder needs at least %d distinct finite rows, and the input has %d."
              .formatted(FEWEST_ROWS, sample.length));
    }
    double[] typical = medoid(Arrays.copyOf(sample, MEDOID_ROWS));
    double[] gaps = distances(sample, typical);
    double reach = OUTLIER * Scalars.quantile(gaps, Math.min(USUAL_SHARE, 1 - 2.0 / gaps.length));
    double[][] kept =
        IntStream.range(0, gaps.length)
            .filter(i -> gaps[i] <= reach)
            .mapToObj(i -> sample[i])
            .toArray(double[][]::new);

    double[] mean = new double[typical.length];
    Arrays.stream(kept).forEach(row -> Vectors.add(mean, 1.0 / kept.length, row));
    double[] shares = new double[mean.length];
    for (double[] row : kept) {
      for (int i = 0; i < row.length; i++) {
        shares[i] += (row[i] - mean[i]) * (row[i] - mean[i]) / kept.length;
      }
    }
    double variance = Arrays.stream(shares).sum();
    if (!(variance > LEAST_VARIANCE && variance < MOST_VARIANCE)) {
      throw new BadInputException(
          "The rows have a variance of %.1g, which is out of range. Rescale them."
              .formatted(variance));
    }
    Vectors.scale(shares, 1 / variance);
    RowScaling form = form(kept, shape, content, mean, Math.sqrt(variance / mean.length));
    int held = (int) Math.min(Math.min(MOST_HELD_OUT, rows / ROWS_PER_HELD_OUT), kept.length / 2);
    return new DataSurvey(
        form,
        rows,
        dimension(form, kept),
        Arrays.copyOf(kept, held),
        Arrays.copyOfRange(kept, held, 2 * held),
        reach + Vectors.distance(typical, mean),
        sample.length - kept.length,
        shares);
  }

  private static double[] medoid(double[][] rows) {
    return Arrays.stream(rows)
        .min(Comparator.comparingDouble(row -> Scalars.quantile(distances(rows, row), 0.5)))
        .orElseThrow();
  }

  private static double[] distances(double[][] rows, double[] from) {
    return Arrays.stream(rows).mapToDouble(row -> Vectors.distance(row, from)).toArray();
  }

  private static RowScaling form(
      double[][] rows,
      List<Integer> shape,
      @Nullable RowContent given,
      double[] mean,
      double scale) {
    int group = IntStream.of(3, 2, 4).filter(size -> areUnits(rows, size)).findFirst().orElse(0);
    var range = Arrays.stream(rows).flatMapToDouble(Arrays::stream).summaryStatistics();
    boolean bounded = range.getMin() >= 0 && range.getMax() <= 1;
    if (given == RowContent.DIRECTIONS && group == 0) {
      throw new BadInputException(
          "--content directions needs rows of unit vectors, with 2, 3 or 4 values each.");
    }
    if (given == RowContent.PIXELS && !bounded) {
      throw new BadInputException(
          "--content pixels needs values from 0 to 1, and these go from %.3g to %.3g."
              .formatted(range.getMin(), range.getMax()));
    }
    RowContent content = given;
    if (content == null) {
      boolean pixels = bounded && range.getMax() > 0.5 && (shape.size() > 1 || isSaturated(rows));
      content = pixels ? RowContent.PIXELS : group > 0 ? RowContent.DIRECTIONS : RowContent.VALUES;
    }
    return new RowScaling(
        content, content == RowContent.DIRECTIONS ? group : 1, List.copyOf(shape), mean, scale);
  }

  private static boolean areUnits(double[][] rows, int group) {
    int size = rows[0].length;
    return size % group == 0
        && Arrays.stream(rows)
            .flatMap(
                row ->
                    IntStream.range(0, size / group)
                        .mapToObj(n -> Arrays.copyOfRange(row, n * group, (n + 1) * group)))
            .allMatch(vector -> Math.abs(Vectors.norm(vector) - 1) < UNIT_TOLERANCE);
  }

  /** Whether many values are exactly 0 or 1, as in flattened images with a background. */
  private static boolean isSaturated(double[][] rows) {
    long atBounds =
        Arrays.stream(rows).flatMapToDouble(Arrays::stream).filter(v -> v == 0 || v == 1).count();
    return 4 * atBounds > (long) rows.length * rows[0].length;
  }

  /** Levina and Bickel's estimate, from how fast the distances to the nearest rows grow. */
  private static int dimension(RowScaling form, double[][] rows) {
    double[][] points =
        Arrays.stream(rows).limit(DIMENSION_ROWS).map(form::standardised).toArray(double[][]::new);
    PointIndex index = new PointIndex(points);
    int queries = Math.min(DIMENSION_QUERIES, points.length);
    double logs = 0;
    for (int q = 0; q < queries; q++) {
      float[] squares = index.squaredDistances(points[q]);
      Arrays.sort(squares);
      for (int k = 1; k < NEIGHBOURS; k++) {

        logs +=
            Math.min(
                LARGEST_LOG_RATIO,
                Math.log((squares[NEIGHBOURS] + TINY_SQUARE) / (squares[k] + TINY_SQUARE)) / 2);
      }
    }
    return (int) Math.round(Scalars.clamp(queries * (NEIGHBOURS - 1.0) / logs, 1, form.size()));
  }
}
