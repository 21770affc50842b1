package geodesic.spark.internal.jobs.train;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Spectrum;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The lengths that decide sigma, from the principal axes of neighbourhoods of growing size.
 *
 * <p>A neighbourhood of a manifold is round while it is smaller than the noise, then flat, and then
 * round again once it takes in the manifold's bends or its other parts.
 *
 * @param spacing the median distance to the tenth neighbour
 * @param sparseSpacing the same distance where the data is sparsest: its 90% quantile
 * @param dimension the dimension of the flattest neighbourhoods, or 0 if none is flat
 * @param thickness their spread across the manifold
 * @param flatUpTo the radius at which they stop being flat
 * @param widest the radius of the largest neighbourhoods
 */
record Scales(
    double spacing,
    double sparseSpacing,
    int dimension,
    double thickness,
    double flatUpTo,
    double widest) {

  /**
   * Medians over so many neighbourhoods are steady. Their sizes and axes are bounded to keep this
   * quick.
   */
  private static final int PROBES = 120;

  private static final int MOST_NEIGHBOURS = 2048;
  private static final int MOST_AXES = 24;

  /** A neighbourhood is flat when the spread along an axis is this share of the one before. */
  private static final double FLAT = 0.33;

  /**
   * The smallest neighbourhood, and the points that it needs for each dimension that it is to show.
   */
  private static final int FEWEST_NEIGHBOURS = 16;

  private static final int NEIGHBOURS_PER_DIMENSION = 4;

  /** Every few neighbours of a larger neighbourhood show its shape as well as all of them. */
  private static final int MOST_MEASURED = 256;

  /**
   * The workers see more points than the sample has. But the landmarks come from the sample, so the
   * spacing counts as at least this share of the sample's.
   */
  private static final double LEAST_SHARE_OF_SPACING = 0.7;

  /** The medians of the radius, and of the spread along each axis, for one size. */
  private record Level(int neighbours, double radius, double[] spreads) {
    double ratio(int dimension) {
      return spreads[dimension] / spreads[dimension - 1];
    }
  }

  /**
   * Measures distinct points in random order, whose axes fall in variance.
   *
   * @param share the share of the data that they are
   */
  static Scales of(double[][] points, double share) {
    PointIndex index = new PointIndex(points);
    int most = Math.min(MOST_NEIGHBOURS, Math.max(FEWEST_NEIGHBOURS, points.length / 4));
    int[][] near =
        IntStream.range(0, Math.min(PROBES, points.length))
            .parallel()
            .mapToObj(i -> index.nearest(points[i], most + 1))
            .toArray(int[][]::new);
    List<Level> levels = new ArrayList<>();
    for (int neighbours = FEWEST_NEIGHBOURS; neighbours <= most; neighbours *= 2) {
      levels.add(level(points, near, neighbours));
    }
    int flattest = 0;
    int dimension = 0;
    double least = FLAT;
    for (int n = 0; n < levels.size(); n++) {
      Level level = levels.get(n);
      // A few points are flat in any space, so a dimension needs several times as many.
      for (int d = 1;
          d < level.spreads.length && NEIGHBOURS_PER_DIMENSION * d <= level.neighbours;
          d++) {
        // Past the first gap lie only the terms of the curvature, with gaps of their own.
        if (level.ratio(d) < least && level.spreads[d - 1] > FLAT * level.spreads[0]) {
          least = level.ratio(d);
          flattest = n;
          dimension = d;
        }
      }
    }
    double[] tenth = radii(points, near, NeighbourGraph.NEIGHBOURS);
    double spacing = Scalars.quantile(tenth, 0.5);
    double sparseSpacing = Scalars.quantile(tenth, 0.9);
    Level largest = levels.get(levels.size() - 1);
    if (dimension == 0) {
      return new Scales(spacing, sparseSpacing, 0, 0, 0, largest.radius);
    }
    // Past the largest neighbourhood, a bend goes on to raise the ratio in step with the radius.
    double flatUpTo = largest.radius * FLAT / largest.ratio(dimension);
    for (int n = levels.size() - 1; n > flattest; n--) {
      if (levels.get(n).ratio(dimension) > FLAT) {
        flatUpTo = Math.sqrt(levels.get(n).radius * levels.get(n - 1).radius);
      }
    }
    double thickness = levels.get(flattest).spreads[dimension];

    double denser = Math.max(LEAST_SHARE_OF_SPACING, Math.pow(share, 1.0 / dimension));
    return new Scales(
        denser * spacing, denser * sparseSpacing, dimension, thickness, flatUpTo, largest.radius);
  }

  private static Level level(double[][] points, int[][] near, int neighbours) {
    int axes = Math.min(MOST_AXES, points[0].length);

    int stride = Math.max(1, neighbours / MOST_MEASURED);
    List<double[]> variances = new ArrayList<>();
    for (int[] around : near) {
      double[][] patch = new double[neighbours / stride][];
      Arrays.setAll(patch, n -> Arrays.copyOf(points[around[n * stride]], axes));
      variances.add(Spectrum.of(patch).variances());
    }
    double[] spreads = new double[axes];
    Arrays.setAll(
        spreads,
        d -> Math.sqrt(Scalars.quantile(variances.stream().mapToDouble(v -> v[d]).toArray(), 0.5)));
    return new Level(neighbours, Scalars.quantile(radii(points, near, neighbours), 0.5), spreads);
  }

  private static double[] radii(double[][] points, int[][] near, int neighbour) {
    return IntStream.range(0, near.length)
        .mapToDouble(i -> Vectors.distance(points[i], points[near[i][neighbour]]))
        .toArray();
  }
}
