package geodesic.internal.graph;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Tells whether the gap between two pieces of a neighbour graph parts the data. Where points are
 * dense, as the frames of a sequence are, ten neighbours do not reach across gaps that are slight
 * beside the pieces themselves.
 */
final class Gaps {
  /** A gap is always closed if it is under this share of the larger piece's RMS radius. */
  private static final double SLIGHT = 0.05;

  /**
   * Up to this share, a gap is closed if the graph has links that long elsewhere, as in the fast
   * parts of a sequence.
   */
  private static final double WIDEST = 0.3;

  /**
   * The quantile of the spacings that counts as a long link. The very longest may belong to
   * outliers.
   */
  private static final double LONG_LINKS = 0.999;

  private final float[][] points;
  private final Adjacency bare;
  private final float longLink;
  private final Map<Integer, List<Integer>> members;
  private final Map<Integer, Double> radii = new HashMap<>();

  /** Judges the gaps of a graph that has only its neighbours' links. */
  Gaps(float[][] points, Adjacency bare) {
    this.points = points;
    this.bare = bare;
    longLink = bare.table.spacingQuantile(LONG_LINKS);
    members =
        IntStream.range(0, points.length)
            .boxed()
            .collect(Collectors.groupingBy(i -> bare.pieces()[i]));
  }

  /** Whether two pieces belong together, given the two samples at which they come closest. */
  boolean isClosed(int a, int b) {
    double gap = Floats.distance(points[a], points[b]);
    double radius = Math.max(radiusAround(a), radiusAround(b));
    return gap <= bare.usualSpacing()
        || gap <= Scalars.clamp(longLink, SLIGHT * radius, WIDEST * radius);
  }

  private double radiusAround(int sample) {
    return radii.computeIfAbsent(
        bare.pieces()[sample],
        piece ->
            radius(
                Objects.requireNonNull(members.get(piece)).stream()
                    .map(i -> points[i])
                    .toArray(float[][]::new)));
  }

  private static double radius(float[][] piece) {
    float[] centre = new float[piece[0].length];
    for (float[] point : piece) {
      Floats.combine(centre, 1, centre, 1f / piece.length, point);
    }
    return Math.sqrt(
        Arrays.stream(piece).mapToDouble(point -> Floats.squaredDistance(point, centre)).sum()
            / piece.length);
  }
}
