package geodesic.internal.graph;

import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import geodesic.internal.tangent.Residuals;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Makes the {@link LandmarkGraph} of a manifold from samples of it. */
public final class LandmarkGraphBuilder {
  /**
   * The shortest routes between all landmarks are cached, so memory grows with the square of this.
   */
  private static final int MOST_LANDMARKS = 3000;

  /**
   * The neighbours that a landmark tries for each dimension of the manifold. With so many, routes
   * hardly zigzag.
   */
  private static final int NEIGHBOURS = 14;

  /**
   * The least distance between landmarks, in units of sigma. The projection has no finer detail.
   */
  private static final double FINEST = 1.25;

  /** A curve gets as many neighbours as a surface. */
  private static final int FEWEST_DIMENSIONS = 2;

  /** More neighbours than for this dimension would only slow the routes. */
  private static final int MOST_DIMENSIONS = 4;

  /**
   * Every landmark reaches at least as far as this quantile of the distances from a sample to its
   * landmark. The rest may be outliers.
   */
  private static final double COVERED = 0.995;

  /** New points lie a little further out than the samples did, by up to this factor. */
  private static final double REACH_MARGIN = 1.25;

  /** The reach also takes in noise of this many sigma. */
  private static final double REACH_SIGMAS = 3;

  /**
   * A link may cross the support's boundary by sigma divided by this, which is about as far as a
   * path may.
   */
  private static final double CUT_DIVISOR = 3;

  /** Random sampling alone leaves empty spaces of this many times the local gap between samples. */
  private static final double SAMPLING_GAPS = 2;

  /** The projection blurs over a further empty space of this many sigma. */
  private static final double BLUR_SIGMAS = 2;

  /**
   * A direction is normal to the manifold if the projection's Jacobian has a smaller singular value
   * there. At the data's edge, a tangent still has 0.36.
   */
  private static final double NORMAL = 0.25;

  /** The links whose probes go to the network in one call. */
  private static final int BATCH = 256;

  /** The residual at the edge of uniformly dense data, in units of sigma: sqrt(2 / pi). */
  private static final double EDGE_RESIDUAL = 0.8;

  /** How much a chord's sag may add to the residual, in units of sigma. */
  private static final double RESIDUAL_MARGIN = 0.2;

  /**
   * The length of two steps between a link's probes, in units of sigma. No gap of two sigma fits
   * between two probes.
   */
  private static final double DOUBLE_STEP = 2.5;

  /** This bounds the cost of a very long link. */
  private static final int MOST_DOUBLE_STEPS = 16;

  private final Manifold manifold;
  private final int rank;
  private final double sigma;
  private final double usualResidual;

  /**
   * Prepares to build.
   *
   * @param rank how many directions can lie along the manifold
   * @param usualResidual the residual's length that most of the data stays under
   */
  public LandmarkGraphBuilder(Manifold manifold, int rank, double usualResidual) {
    this.manifold = manifold;
    this.rank = rank;
    this.sigma = manifold.resolution();
    this.usualResidual = usualResidual;
  }

  /** The graph of samples in random order. A surface with no thickness gets its empty balls too. */
  public LandmarkGraph build(double[][] samples, boolean isThinSurface) {
    GreedyCover cover = GreedyCover.of(samples, FINEST * sigma, MOST_LANDMARKS);
    double[][] points = ontoRidge(cover.centres());
    PointIndex index = new PointIndex(points);
    double usualDistance = Scalars.quantile(cover.distances(), COVERED);
    double[] nextDistances = new double[points.length];
    double[] reach = new double[points.length];
    Set<Edge> candidates = new LinkedHashSet<>();
    int tried = NEIGHBOURS * Math.min(MOST_DIMENSIONS, Math.max(FEWEST_DIMENSIONS, rank));
    for (int i = 0; i < points.length; i++) {
      int[] near = index.nearest(points[i], tried + 1);
      nextDistances[i] = Vectors.distance(points[i], points[near[Math.min(1, near.length - 1)]]);
      double spread = Math.max(Math.max(usualDistance, cover.radii()[i]), cover.gaps()[i]);
      reach[i] =
          REACH_MARGIN * spread
              + Vectors.distance(points[i], cover.centres()[i])
              + REACH_SIGMAS * sigma;
      for (int j : near) {
        if (j != i) {
          candidates.add(chord(points, i, j));
        }
      }
    }
    EmptyBalls emptyBalls =
        isThinSurface ? EmptyBallFinder.find(manifold, samples, points) : EmptyBalls.NONE;
    LandmarkBalls support = new LandmarkBalls(points, reach, sigma, emptyBalls);
    candidates.removeIf(chord -> support.isCutBy(chord.from(), chord.to(), sigma / CUT_DIVISOR));
    List<Edge> edges = onTheData(points, List.copyOf(candidates));

    // A link of the spanning tree that the residual rejected is an edge after all, unless the
    // samples leave a real gap there.
    DisjointSets pieces = new DisjointSets(points.length);
    edges.forEach(edge -> pieces.join(edge.from(), edge.to()));
    List<Edge> bridges = new ArrayList<>();
    for (Edge edge : spanningTree(points, index)) {
      if (pieces.join(edge.from(), edge.to())) {
        if (isGap(cover, edge.from(), edge.to())) {
          bridges.add(edge);
        } else {
          edges.add(edge);
        }
      }
    }
    double spacing = Math.max(sigma, Scalars.quantile(nextDistances, 0.5));
    return new LandmarkGraph(points, reach, spacing, edges, bridges, emptyBalls);
  }

  private boolean isGap(GreedyCover cover, int a, int b) {
    double covered = cover.radii()[a] + cover.radii()[b];
    double sampling = SAMPLING_GAPS * Math.max(cover.gaps()[a], cover.gaps()[b]);
    return Vectors.distance(cover.centres()[a], cover.centres()[b])
        > covered + sampling + BLUR_SIGMAS * sigma;
  }

  /**
   * Removes the part of each point's residual that is normal to the manifold, so that routes do not
   * zigzag.
   */
  private double[][] ontoRidge(double[][] points) {
    double[][] residuals = Residuals.of(manifold, points);
    TangentFrame[] frames = TangentFrame.at(manifold, points, rank);
    double[][] moved = new double[points.length][];
    Arrays.setAll(moved, i -> Vectors.minus(points[i], frames[i].across(residuals[i], NORMAL)));
    return moved;
  }

  /**
   * Keeps the chords whose residual stays as low as the data's, and gives them their arc length.
   */
  private List<Edge> onTheData(double[][] points, List<Edge> chords) {
    double[][] atEnds = Residuals.of(manifold, points);
    List<Edge> edges = new ArrayList<>();
    for (int first = 0; first < chords.size(); first += BATCH) {
      List<Edge> batch = chords.subList(first, Math.min(chords.size(), first + BATCH));
      List<double[]> probes = new ArrayList<>();
      for (Edge chord : batch) {
        for (int n = 1; n < steps(chord); n++) {
          probes.add(
              Vectors.between(points[chord.from()], points[chord.to()], (double) n / steps(chord)));
        }
      }
      double[][] found = Residuals.of(manifold, probes.toArray(double[][]::new));
      int at = 0;
      for (Edge chord : batch) {
        double[][] along = Arrays.copyOfRange(found, at, at + steps(chord) - 1);
        at += along.length;
        double[] from = atEnds[chord.from()];
        double[] to = atEnds[chord.to()];
        double ends = Math.max(Vectors.norm(from), Vectors.norm(to));
        double limit =
            Math.max(Math.max(EDGE_RESIDUAL * sigma, usualResidual), ends)
                + RESIDUAL_MARGIN * sigma;
        if (Arrays.stream(along).allMatch(residual -> Vectors.norm(residual) <= limit)) {
          double sag = Vectors.distance(along[along.length / 2], Vectors.between(from, to, 0.5));
          // To leading order, the square of an arc exceeds that of its chord by 16/3 of the squared
          // sag.
          double arc = Math.hypot(chord.length(), 4 / Math.sqrt(3) * sag);
          edges.add(new Edge(chord.from(), chord.to(), (float) arc));
        }
      }
    }
    return edges;
  }

  /** An even number of steps, so that one probe is the chord's middle. */
  private int steps(Edge chord) {
    double doubleSteps = Math.ceil(chord.length() / (DOUBLE_STEP * sigma));
    return 2 * (int) Scalars.clamp(doubleSteps, 1, MOST_DOUBLE_STEPS);
  }

  /** The Euclidean minimum spanning tree by Prim's method, shortest edge first. */
  private static List<Edge> spanningTree(double[][] points, PointIndex index) {
    float[] distances = index.squaredDistances(points[0]);
    int[] parents = new int[points.length];
    int[] outside = IntStream.range(1, points.length).toArray();
    List<Edge> tree = new ArrayList<>();
    for (int left = outside.length; left > 0; left--) {
      int best = 0;
      for (int i = 1; i < left; i++) {
        best = distances[outside[i]] < distances[outside[best]] ? i : best;
      }
      int added = outside[best];
      outside[best] = outside[left - 1];
      tree.add(chord(points, parents[added], added));
      float[] fromAdded = index.squaredDistances(points[added]);
      for (int i = 0; i < points.length; i++) {
        if (fromAdded[i] < distances[i]) {
          distances[i] = fromAdded[i];
          parents[i] = added;
        }
      }
    }
    tree.sort(Comparator.comparingDouble(Edge::length));
    return tree;
  }

  private static Edge chord(double[][] points, int a, int b) {
    return new Edge(Math.min(a, b), Math.max(a, b), (float) Vectors.distance(points[a], points[b]));
  }
}
