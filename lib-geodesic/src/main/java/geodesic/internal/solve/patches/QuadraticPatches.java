package geodesic.internal.solve.patches;

import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.LandmarkRouter;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.neighbours.PointIndex;
import geodesic.internal.path.Thresholds;
import geodesic.internal.tangent.TangentFrame;
import geodesic.metric.Metric;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link QuadraticPatch} at every landmark that lies well inside thin, smooth data. Between them
 * they stand in for the manifold, at a small part of a network's cost. Safe for many threads.
 */
public final class QuadraticPatches {
  /** Beyond this dimension a few thousand landmarks no longer cover a manifold closely enough. */
  private static final int HIGHEST_RANK = 4;

  /**
   * The most second derivatives in a patch. Each step reads all of them, so a larger patch saves
   * little against the network.
   */
  private static final int MOST_NUMBERS = 600;

  /** With landmarks further apart than this many sigma, the manifold has detail between them. */
  private static final double WIDEST_SPACING = 4;

  /** A patch is fitted at this share of the spacing, about where its neighbours take over. */
  private static final double RADIUS = 0.7;

  /**
   * In sigma: a longer residual marks the data's edge. At one sigma from the edge it is 0.3 sigma
   * long.
   */
  private static final double NEAR_EDGE = 0.35;

  /**
   * Each tangent needs this singular value. Well inside the data it is near 1, and at the edge
   * 0.36.
   */
  private static final double LEAST_SINGULAR_VALUE = 0.7;

  /** The projections of a stencil's points. A point that has not settled by then gets no patch. */
  private static final int SETTLING_STEPS = 4;

  /** The landmarks whose stencils go to the network in one call. */
  private static final int FITTED_TOGETHER = 48;

  /**
   * A stencil's point must settle to this share of the precision, which leaves the rest to the fit.
   */
  private static final double SETTLED_SHARE = 0.25;

  /**
   * A walk takes a step only to this share of the squared distance, so that rounding cannot make it
   * circle.
   */
  private static final double NEARER = 0.999;

  final int rank;
  final double spacing;

  /** The number of coordinates in which lengths are measured; 0 without a decoder. */
  final int imageSize;

  private final @Nullable QuadraticPatch[] patches;

  private final @Nullable ImagePatches images;

  private final double[] clearances;
  private final int[][] neighbours;

  /** Each landmark's neighbours' coordinates, side by side, for a scan without cache misses. */
  private final float[][] around;

  private final double[][] landmarks;

  private QuadraticPatches(
      ModelContents contents,
      LandmarkRouter router,
      @Nullable QuadraticPatch[] patches,
      @Nullable ImagePatches images,
      int rank) {
    this.images = images;
    imageSize = images == null ? 0 : images.size();
    this.rank = rank;
    this.patches = patches;
    landmarks = contents.graph().points();
    spacing = contents.graph().spacing();
    double[][] bare =
        IntStream.range(0, patches.length)
            .filter(n -> patches[n] == null)
            .mapToObj(n -> landmarks[n])
            .toArray(double[][]::new);
    PointIndex index = bare.length == 0 ? null : new PointIndex(bare);
    clearances = new double[patches.length];
    neighbours = router.neighbours();
    around = new float[patches.length][];
    int size = landmarks[0].length;
    for (int n = 0; n < patches.length; n++) {
      clearances[n] =
          index == null
              ? Double.POSITIVE_INFINITY
              : Vectors.distance(landmarks[n], bare[index.nearest(landmarks[n])]);
      around[n] = new float[neighbours[n].length * size];
      for (int at = 0; at < around[n].length; at++) {
        around[n][at] = (float) landmarks[neighbours[n][at / size]][at % size];
      }
    }
  }

  /**
   * The patches of a model with these frames at its landmarks; null if the data or the metric suits
   * none.
   */
  public static @Nullable QuadraticPatches of(
      ModelContents contents,
      LandmarkRouter router,
      Metric metric,
      TangentFrame[] frames,
      Thresholds thresholds) {
    int rank = thresholds.rank();
    if (rank != contents.calibration().dimension()
        || rank > HIGHEST_RANK
        || rank * rank * contents.manifold().dimension() > MOST_NUMBERS
        || contents.graph().spacing() > WIDEST_SPACING * thresholds.sigma()) {
      return null;
    }
    boolean isEuclidean = metric.equals(Metric.euclidean());
    ImagePatches images =
        isEuclidean
            ? null
            : ImagePatches.of(contents, metric, frames, rank, RADIUS * contents.graph().spacing());
    if (images == null && !isEuclidean) {
      return null;
    }
    @Nullable QuadraticPatch[] patches = new QuadraticPatch[frames.length];
    for (int first = 0; first < frames.length; first += FITTED_TOGETHER) {
      fit(contents, frames, thresholds, first, patches);
    }
    return new QuadraticPatches(contents, router, patches, images, rank);
  }

  /** Moves a stencil of points across onto the manifold, for each of some landmarks. */
  private static void fit(
      ModelContents contents,
      TangentFrame[] frames,
      Thresholds thresholds,
      int first,
      @Nullable QuadraticPatch[] patches) {
    LandmarkGraph graph = contents.graph();
    double radius = RADIUS * graph.spacing();
    double[][] stencil = QuadraticPatch.stencil(thresholds.rank());
    int each = stencil.length;
    double[][] points = new double[each * Math.min(FITTED_TOGETHER, frames.length - first)][];
    for (int i = 0; i < points.length; i++) {
      points[i] = graph.points()[first + i / each].clone();
      Vectors.addRows(points[i], radius, stencil[i % each], frames[first + i / each].directions());
    }
    double[][] residuals = Vectors.zeros(points.length, contents.manifold().dimension());
    boolean[] isDoubtful = new boolean[points.length / each];
    for (int step = 1; step <= SETTLING_STEPS; step++) {
      contents.manifold().residuals(points, residuals);
      for (int i = 0; i < points.length; i++) {
        double[] across = frames[first + i / each].across(residuals[i], 0);
        Vectors.add(points[i], -1, across);
        isDoubtful[i / each] |=
            step == SETTLING_STEPS
                && !(Vectors.norm(across) <= SETTLED_SHARE * thresholds.precision()
                    && Vectors.norm(residuals[i]) <= NEAR_EDGE * thresholds.sigma());
      }
    }
    for (int n = 0; n < isDoubtful.length; n++) {
      TangentFrame frame = frames[first + n];
      if (!isDoubtful[n]
          && frame.countAbove(LEAST_SINGULAR_VALUE) == thresholds.rank()
          && graph.emptyBalls().depth(graph.points()[first + n]).value() < -graph.spacing()) {
        patches[first + n] =
            QuadraticPatch.fit(
                frame.directions(), Arrays.copyOfRange(points, n * each, (n + 1) * each), radius);
      }
    }
  }

  /** The manifold's dimension. */
  public int rank() {
    return rank;
  }

  /** A landmark's patch; null at the data's edge, and wherever else the data is not plain. */
  @Nullable QuadraticPatch at(int landmark) {
    return patches[landmark];
  }

  /** The patch in which lengths are measured at a landmark; null if there is none. */
  @Nullable QuadraticPatch imageAt(int landmark) {
    QuadraticPatch patch = patches[landmark];
    return images == null || patch == null ? patch : images.over(landmark, patch);
  }

  /** The distance from a landmark to the nearest without a patch. */
  double clearance(int landmark) {
    return clearances[landmark];
  }

  /** Walks along the links to a landmark near a point, and so stays on the first one's sheet. */
  int walk(int from, double[] point) {
    int at = from;
    double least = Vectors.squaredDistance(point, landmarks[at]);
    double enough = RADIUS * RADIUS * spacing * spacing;
    for (int start = -1; at != start && least > enough; ) {
      start = at;
      float[] others = around[start];
      for (int n = 0, i = 0; i < others.length && least > enough; n++) {
        double distance = 0;
        for (int f = 0; f < point.length; f++, i++) {
          distance += (point[f] - others[i]) * (point[f] - others[i]);
        }
        if (distance < NEARER * least) {
          least = distance;
          at = neighbours[start][n];
        }
      }
    }
    return at;
  }
}
