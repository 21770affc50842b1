package geodesic.spark.internal.jobs.train;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Scaling;
import geodesic.spark.internal.training.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Fits the scaling that the user has chosen to a sample, or suggests one. */
final class ScalingChoice {
  /** Points whose lengths are this near to 1 were scaled already, and then stored as float16. */
  private static final double UNIT_TOLERANCE = 0.01;

  /** A column that varies by less than this share of its values varies only by rounding. */
  private static final double ROUNDING = 1e-14;

  /**
   * Columns differ widely if their deviations do by this factor. Principal components differ by up
   * to some tens, and should stay as they are.
   */
  private static final double WIDE_COLUMNS = 50;

  /**
   * Lengths differ widely if the longest twentieth is so many times the shortest. In a cloud of
   * fewer dimensions than the second number, that is usual.
   */
  private static final double WIDE_LENGTHS = 2.5;

  private static final int FEWEST_EMBEDDING_AXES = 16;
  private static final double TWENTIETH = 0.05;

  /** So many points show well enough whether to suggest a scaling. */
  private static final int POINTS_FOR_ADVICE = 2000;

  private ScalingChoice() {}

  /** The scaling that the options ask for. Unless that is none, it reads the points once. */
  static Scaling fit(Supplier<Sample> unscaled, TrainOptions options) {
    if (options.scale() == Scaling.Kind.NONE) {
      return Scaling.NONE;
    }
    double[][] points = unscaled.get().points();
    Survey.requireEnough(points.length);
    if (options.scale() == Scaling.Kind.UNIT) {
      boolean areUnit =
          Arrays.stream(lengths(points)).allMatch(length -> Math.abs(length - 1) <= UNIT_TOLERANCE);
      return new Scaling(Scaling.Kind.UNIT, new double[0], areUnit);
    }
    double[] divisors = Arrays.stream(deviations(points)).map(d -> d > 0 ? d : 1).toArray();
    return new Scaling(Scaling.Kind.COLUMNS, divisors, true);
  }

  /**
   * A warning if points in random order seem to need a scaling, and else none.
   *
   * @param axes the number of directions in which they vary
   */
  static List<String> advice(double[][] all, int axes) {
    double[][] points = Arrays.copyOf(all, Math.min(all.length, POINTS_FOR_ADVICE));
    double[] deviations = deviations(points);
    double[] varying = Arrays.stream(deviations).filter(d -> d > 0).sorted().toArray();
    if (varying.length > 1) {
      double widest = varying[varying.length - 1];
      // The lower quartile, so that a few nearly constant columns do not count.
      double narrow = varying[(varying.length - 1) / 4];
      if (widest > WIDE_COLUMNS * narrow) {
        return List.of(
            String.format(
                Locale.ROOT,
                "The columns differ widely: coordinate %d, counted from 0, has a standard deviation"
                    + " of %.3g, and others have %.3g or less. The widest decide all distances. If"
                    + " the columns are in different units, train with --scale columns.",
                Arrays.stream(deviations).boxed().toList().indexOf(widest),
                widest,
                narrow));
      }
    }
    double[] lengths = lengths(points);
    double low = Scalars.quantile(lengths, TWENTIETH);
    double high = Scalars.quantile(lengths, 1 - TWENTIETH);
    if (axes >= FEWEST_EMBEDDING_AXES && high > WIDE_LENGTHS * low) {
      return List.of(
          String.format(
              Locale.ROOT,
              "The points' lengths differ widely, from %.3g to %.3g. If they are embeddings that are"
                  + " meant for the cosine, train with --scale unit.",
              low,
              high));
    }
    return List.of();
  }

  private static double[] lengths(double[][] points) {
    return Arrays.stream(points).mapToDouble(Scaling::length).filter(l -> l > 0).toArray();
  }

  private static double[] deviations(double[][] points) {
    return IntStream.range(0, points[0].length)
        .parallel()
        .mapToDouble(f -> deviation(Arrays.stream(points).mapToDouble(p -> p[f]).toArray()))
        .toArray();
  }

  /**
   * A column's standard deviation; 0 if it is constant. Outliers are left out, since one would
   * shrink all the other values to a dot.
   */
  private static double deviation(double[] column) {
    double median = Scalars.quantile(column, 0.5);
    double[] offsets = Arrays.stream(column).map(value -> value - median).toArray();
    // In a column that is mostly one value, the others are no outliers.
    double[] sizes =
        Arrays.stream(offsets)
            .map(Math::abs)
            .filter(d -> d > ROUNDING * Math.abs(median))
            .toArray();
    if (sizes.length == 0) {
      return 0;
    }
    double horizon = Survey.horizon(sizes);
    double[] kept = Arrays.stream(offsets).filter(d -> Math.abs(d) <= horizon).toArray();
    double mean = Arrays.stream(kept).average().orElseThrow();
    return Scaling.length(Arrays.stream(kept).map(d -> d - mean).toArray())
        / Math.sqrt(kept.length);
  }
}
