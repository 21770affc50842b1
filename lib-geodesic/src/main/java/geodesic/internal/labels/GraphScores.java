package geodesic.internal.labels;

import static geodesic.internal.network.Floats.COLUMNS;

import geodesic.internal.embedding.Surroundings;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.graph.Walk;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.Arrays;

/**
 * Scores for the classes that flow from labelled points over the neighbour graph. They solve (1 +
 * absorption) u - walk(u) = sources, where the absorption is about the chance that a walk ends at
 * each step.
 */
public final class GraphScores {
  /**
   * The absorption in Poisson learning. It keeps the scores finite in a piece of the data whose
   * sources do not add up to zero.
   */
  private static final double POISSON_ABSORPTION = 0.005;

  /** The absorption in label spreading. For the lazy walk, it corresponds to an alpha of 0.9. */
  private static final double SPREADING_ABSORPTION = 0.75 * (1 - 0.9) / 0.9;

  /** The largest eigenvalue that the Laplacian of the lazy walk can have. */
  private static final double LARGEST_EIGENVALUE = 1.5;

  /**
   * The solver's iterations. In each, the error falls by a tenth or more, and a label spreads one
   * link further.
   */
  private static final int STEPS = 64;

  /** A sample keeps only its highest scores, so that memory does not grow with the classes. */
  private static final int MOST_KEPT = 8;

  private final int kept;

  /** For each sample in turn its highest scores, falling, and their classes. */
  private final float[] scores;

  private final int[] scored;

  private final int classCount;

  /**
   * Poisson learning (Calder, Cook, Thorpe and Slepcev, 2020). Each labelled point is a source of
   * its own class and a sink of the others, so the scores do not flatten out where labels are few.
   */
  static GraphScores byPoisson(NeighbourGraph graph, Surroundings[] sites, int[] classes) {
    return new GraphScores(graph, sites, classes, true);
  }

  /** Label spreading (Zhou and others, 2003), which has no sinks and shorter walks. */
  public static GraphScores bySpreading(NeighbourGraph graph, Surroundings[] sites, int[] classes) {
    return new GraphScores(graph, sites, classes, false);
  }

  private GraphScores(
      NeighbourGraph graph, Surroundings[] sites, int[] classes, boolean isPoisson) {
    classCount = classCount(classes);
    int samples = graph.points().length;
    kept = Math.min(MOST_KEPT, classCount);
    scores = new float[samples * kept];
    scored = new int[scores.length];
    Arrays.fill(scores, Float.NEGATIVE_INFINITY);
    Walk walk = new Walk(graph.adjacency());
    for (int first = 0; first < classCount; first += COLUMNS) {
      float[] solution =
          solve(
              walk,
              sources(walk, sites, classes, first, isPoisson),
              isPoisson ? POISSON_ABSORPTION : SPREADING_ABSORPTION);
      for (int sample = 0; sample < samples; sample++) {
        for (int c = first; c < Math.min(classCount, first + COLUMNS); c++) {
          offer(sample, c, solution[sample * COLUMNS + c - first]);
        }
      }
    }
  }

  /** The length of an array of scores. It is at least 2, so that there is a runner-up. */
  static int classCount(int[] classes) {
    return Math.max(2, Arrays.stream(classes).max().orElse(0) + 1);
  }

  /** The right-hand sides for one block of classes, starting at the first, as [sample][class]. */
  private static float[] sources(
      Walk walk, Surroundings[] sites, int[] classes, int first, boolean isPoisson) {
    double[] shares = new double[COLUMNS];
    Arrays.stream(classes)
        .filter(c -> isPoisson && c >= first && c < first + COLUMNS)
        .forEach(c -> shares[c - first] += 1.0 / classes.length);
    float[] sources = new float[walk.size() * COLUMNS];
    for (int site = 0; site < sites.length; site++) {
      for (int n = 0; n < sites[site].samples().length; n++) {
        int sample = sites[site].samples()[n];
        double degree = walk.degree(sample);
        double weight = sites[site].weights()[n] / (isPoisson ? degree : Math.sqrt(degree));
        for (int c = 0; c < COLUMNS; c++) {
          double own = classes[site] == first + c ? 1 : 0;
          sources[sample * COLUMNS + c] += (float) (weight * (own - shares[c]));
        }
      }
    }
    return sources;
  }

  /**
   * Solves by Polyak's heavy-ball method. Its learning rate and momentum follow from the bounds on
   * the eigenvalues.
   */
  private static float[] solve(Walk walk, float[] sources, double absorption) {
    double low = Math.sqrt(absorption);
    double high = Math.sqrt(LARGEST_EIGENVALUE + absorption);
    float rate = (float) Math.pow(2 / (high + low), 2);
    float momentum = (float) Math.pow((high - low) / (high + low), 2);
    float[] solution = new float[sources.length];
    float[] velocity = new float[sources.length];
    float[] residual = new float[sources.length];
    for (int step = 0; step < STEPS; step++) {
      walk.step(solution, residual);
      Floats.combine(residual, 1, residual, 1, sources, (float) -(1 + absorption), solution);
      Floats.combine(velocity, momentum, velocity, rate, residual);
      Floats.combine(solution, 1, solution, 1, velocity);
    }
    return solution;
  }

  private void offer(int sample, int c, float score) {
    int start = sample * kept;
    int at = start + kept - 1;
    if (score <= scores[at]) {
      return;
    }
    for (; at > start && scores[at - 1] < score; at--) {
      scores[at] = scores[at - 1];
      scored[at] = scored[at - 1];
    }
    scores[at] = score;
    scored[at] = c;
  }

  /** Adds each class's score at a point, less the lowest score that is kept there. */
  void addScores(Surroundings point, double weight, double[] byClass) {
    for (int n = 0; n < point.samples().length; n++) {
      int start = point.samples()[n] * kept;
      float lowest = scores[start + kept - 1];
      for (int at = start; at < start + kept; at++) {
        byClass[scored[at]] += weight * point.weights()[n] * (scores[at] - lowest);
      }
    }
  }

  /** The class with the highest score at a point; -1 if no label reaches it. */
  public int bestClass(Surroundings point) {
    double[] byClass = new double[classCount];
    addScores(point, 1, byClass);
    int best = Vectors.argMax(byClass);
    return byClass[best] > 0 ? best : -1;
  }
}
