package geodesic.spark.internal.jobs.train;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.model.Trust;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.FloatNormalisation;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import geodesic.spark.internal.training.Steering;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * Measures how far a new network can be trusted, on points that neither it nor the graph has seen.
 *
 * <p>On thick data, a path is the better the nearer its middle comes to such points. Along a strand
 * they lie too far apart for that measure. There, the two neighbours on opposite sides of each
 * point become the ends of a pair, and the path between them should pass through the point.
 */
final class TrustTrial {
  /**
   * The corridors that are tried, in distances to a second neighbour. A wider one gains nothing.
   */
  private static final double WIDE = 2;

  private static final double NARROW = 0.5;

  /** On clean data only the diffusion metric starts from the graph, and its paths keep close. */
  private static final double WIDTH_ON_CLEAN = 0.25;

  private static final int PAIRS = 200;

  /** A width is refused if more than this share of the long pairs fails in it. */
  private static final double MOST_FAILURES = 0.01;

  /** The shares of a path at which its distance from the held-out points is measured. */
  private static final double[] MIDDLE = {0.25, 0.375, 0.5, 0.625, 0.75};

  /** So many of the held-out points are used. */
  private static final int MEASURED = 500;

  /** The quantiles of the held-out residuals that are usual, and that are rare. */
  private static final double USUAL = 0.9;

  private static final double RARE = 0.99;

  /** A path has to cross sparse places too, so it may lie this many times further out. */
  private static final double MARGIN = 1.5;

  /** A residual of so many sigma is never too large, however exact the network is elsewhere. */
  private static final double ALWAYS_NEAR = 2.5;

  private final ModelContents contents;
  private final NeighbourGraph graph;
  private final AdaptiveProjection projection;
  private final float[][] heldOut;
  private final Nearest[] near;

  /** The trust, and how it came about. */
  record Result(Trust trust, Steering steering) {}

  /**
   * Prepares the trial of a model that has no samples yet.
   *
   * @param graph on rough data, that of the samples without the held-out points
   */
  TrustTrial(
      ModelContents contents, NeighbourGraph graph, AdaptiveProjection projection, Survey survey) {
    this.contents = contents;
    this.graph = graph;
    this.projection = projection;
    heldOut =
        Arrays.stream(survey.points(), 0, Math.min(MEASURED, survey.heldOut()))
            .map(Floats::of)
            .toArray(float[][]::new);
    near = graph.index().nearest(heldOut, NeighbourGraph.NEIGHBOURS, -1);
  }

  /** The trust in a network of clean data, which has one sigma. */
  Trust onClean() {
    return levels(sample -> (float) projection.widest().sigma()).withWidth(WIDTH_ON_CLEAN);
  }

  /** The trust in a network of rough data. */
  Result onRough() {
    Trust none = levels(sample -> projection.sigma(graph.adjacency().closeSpacing(sample)));
    return Strands.hold(graph) ? onStrands(none) : onThickData(none);
  }

  /** A route through thick data zigzags, so even under a poor network it is smoothed. */
  private Result onThickData(Trust none) {
    List<Geodesic> wide = longPaths(none.withWidth(WIDE));
    double free = gap(wide);
    double held = gap(longPaths(none.withWidth(NARROW)));
    boolean isTrusted = free < held && converge(wide);
    Trust trust = isTrusted ? none.withWidth(WIDE) : none.withWidth(NARROW).blurred();
    return new Result(trust, new Steering(trust.width(), free / held, heldOut.length, isTrusted));
  }

  /** The network has to beat the samples by a standard error, which few points make large. */
  private Result onStrands(Trust none) {
    int count = Math.min(PAIRS, heldOut.length);
    double[][][] ends =
        IntStream.range(0, count).mapToObj(this::endsAround).toArray(double[][][]::new);
    double[] throughSamples = misses(solver(none), ends);
    double ratio = 1;
    for (double width : new double[] {WIDE, NARROW}) {
      Trust trust = none.withWidth(width);
      double[] steered = misses(solver(trust), ends);
      DescriptiveStatistics logarithms = new DescriptiveStatistics();
      IntStream.range(0, count)
          .mapToDouble(i -> Math.log(steered[i] / throughSamples[i]))
          .filter(Double::isFinite)
          .forEach(logarithms::addValue);
      ratio = Math.exp(logarithms.getMean());
      double standardError = logarithms.getStandardDeviation() / Math.sqrt((double) count);
      if (logarithms.getMean() + standardError < 0 && converge(longPaths(trust))) {
        return new Result(trust, new Steering(width, ratio, count, true));
      }
    }
    return new Result(none, new Steering(0, ratio, count, false));
  }

  private interface SigmaAt {
    float of(int sample);
  }

  /** A trust of no width, with the residuals of the held-out points. */
  private Trust levels(SigmaAt sigma) {
    float[] sigmas = new float[heldOut.length];
    for (int i = 0; i < sigmas.length; i++) {
      sigmas[i] = sigma.of(near[i].point(0));
    }
    float[][] residuals = Floats.zeros(heldOut.length, heldOut[0].length);
    projection.residuals(heldOut, sigmas, heldOut.length, residuals);
    double[] lengths = new double[heldOut.length];
    Arrays.setAll(lengths, i -> Math.sqrt(Floats.dot(residuals[i], residuals[i])) / sigmas[i]);
    return new Trust(
        0,
        false,
        Scalars.quantile(lengths, USUAL),
        MARGIN * Math.max(ALWAYS_NEAR, Scalars.quantile(lengths, RARE)));
  }

  /** The two neighbours of a held-out point whose offsets from it have the lowest dot product. */
  private double[][] endsAround(int point) {
    double[] middle = Floats.widened(heldOut[point]);
    double[][] around =
        Arrays.stream(near[point].points())
            .mapToObj(sample -> Floats.widened(graph.points()[sample]))
            .toArray(double[][]::new);
    double[][] best = {around[0], around[1]};
    double lowest = Double.POSITIVE_INFINITY;
    for (int a = 1; a < around.length; a++) {
      for (int b = 0; b < a; b++) {
        double product =
            Vectors.dot(Vectors.minus(around[a], middle), Vectors.minus(around[b], middle));
        if (product < lowest) {
          lowest = product;
          best = new double[][] {around[a], around[b]};
        }
      }
    }
    return Arrays.stream(best).map(contents.normalisation()::toUser).toArray(double[][]::new);
  }

  private GeodesicSolver solver(Trust trust) {
    return new GeodesicSolver(
        new ManifoldModel(
            contents.withSamples(new TrainingSamples(graph, projection, true, trust))));
  }

  /** The distance of each held-out point from the path between its ends; infinite without one. */
  private double[] misses(GeodesicSolver solver, double[][][] ends) {
    List<Geodesic> paths =
        solver.solve(
            Arrays.stream(ends).map(pair -> pair[0]).toArray(double[][]::new),
            Arrays.stream(ends).map(pair -> pair[1]).toArray(double[][]::new));
    double[] misses = new double[ends.length];
    for (int i = 0; i < misses.length; i++) {
      double[] point = contents.normalisation().toUser(Floats.widened(heldOut[i]));
      double[][] nodes = paths.get(i).path();
      double least = Double.POSITIVE_INFINITY;
      for (int k = 1; k < nodes.length; k++) {
        least =
            Math.min(
                least,
                Vectors.squaredDistanceToChord(
                    Vectors.squaredDistance(point, nodes[k - 1]),
                    Vectors.squaredDistance(point, nodes[k]),
                    Vectors.squaredDistance(nodes[k - 1], nodes[k])));
      }
      misses[i] = Math.sqrt(least);
    }
    return misses;
  }

  /** The paths between random samples, as far as those are joined. */
  private List<Geodesic> longPaths(Trust trust) {
    double[][] ends =
        new SplittableRandom(0)
            .ints(2 * PAIRS, 0, graph.points().length)
            .mapToObj(i -> contents.normalisation().toUser(Floats.widened(graph.points()[i])))
            .toArray(double[][]::new);
    return solver(trust)
        .solve(Arrays.copyOf(ends, PAIRS), Arrays.copyOfRange(ends, PAIRS, ends.length))
        .stream()
        .filter(path -> path.path().length > 0)
        .toList();
  }

  private static boolean converge(List<Geodesic> paths) {
    return paths.stream().filter(path -> path.status() != Status.CONVERGED).count()
        <= MOST_FAILURES * paths.size();
  }

  /** The mean distance from the middle half of the paths to the nearest held-out point. */
  private double gap(List<Geodesic> paths) {
    double[][] places =
        paths.stream()
            .flatMap(path -> Arrays.stream(MIDDLE).mapToObj(path::at))
            .toArray(double[][]::new);
    float[][] positions = new FloatNormalisation(contents.normalisation()).normalise(places);
    return Arrays.stream(positions)
        .mapToDouble(
            position ->
                Arrays.stream(heldOut)
                    .mapToDouble(point -> Floats.distance(point, position))
                    .min()
                    .orElseThrow())
        .average()
        .orElse(Double.NaN);
  }
}
