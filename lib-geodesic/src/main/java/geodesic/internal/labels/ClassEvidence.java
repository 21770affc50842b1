package geodesic.internal.labels;

import geodesic.internal.embedding.SampleVectors;
import geodesic.internal.embedding.Surroundings;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Infers a point's class from all the labelled points. It adds two scores that fail in different
 * places. {@linkplain GraphScores#byPoisson Poisson learning} follows the neighbour graph, and is
 * best where many points show the clusters. {@link LocalRidge} sees a point's coordinates beside
 * its vector, and holds up where the points are few or the classes overlap. Safe for many threads.
 */
public final class ClassEvidence {
  /** The weight of the regression's scores relative to those of Poisson learning. */
  private static final double REGRESSION = 0.5;

  /** The weight of a point's vector relative to its coordinates, in the regression. */
  private static final float VECTOR = 0.6f;

  /** The usual size of each kind of score is measured at so many samples. */
  private static final int PROBES = 256;

  private final SampleVectors vectors;
  private final int[] pieces;
  private final Surroundings[] sites;
  private final int[] classes;
  private final int classCount;
  private final GraphScores poisson;
  private final LocalRidge ridge;
  private final double poissonWeight;
  private final double ridgeWeight;

  /**
   * The class of a point.
   *
   * @param site the index of the nearest labelled point of that class, in the same piece of the
   *     data
   * @param confidence 0 where two classes tie, and 1 where no other class has any evidence
   */
  public record Verdict(int site, double confidence) {}

  /**
   * Weighs the evidence of one or more labelled points.
   *
   * @param classes the class of each of them, from 0 up
   */
  public ClassEvidence(
      NeighbourGraph graph, SampleVectors vectors, Surroundings[] sites, int[] classes) {
    this.vectors = vectors;
    this.sites = sites;
    this.classes = classes;
    pieces = graph.adjacency().pieces();
    classCount = GraphScores.classCount(classes);
    poisson = GraphScores.byPoisson(graph, sites, classes);
    ridge = new LocalRidge(Arrays.stream(sites).map(this::features).toArray(float[][]::new));
    poissonWeight = 1 / usualLead(graph, (point, scores) -> poisson.addScores(point, 1, scores));
    ridgeWeight =
        REGRESSION / usualLead(graph, (point, scores) -> add(ridge.at(features(point)), 1, scores));
  }

  private float[] features(Surroundings point) {
    float[] vector = vectors.of(point);
    Floats.combine(vector, VECTOR, vector, 0, vector);
    float[] both = Arrays.copyOf(vector, vector.length + point.position().length);
    System.arraycopy(point.position(), 0, both, vector.length, point.position().length);
    return both;
  }

  private void add(LocalRidge.Votes votes, double weight, double[] scores) {
    for (int n = 0; n < votes.sites().length; n++) {
      scores[classes[votes.sites()[n]]] += weight * votes.weights()[n];
    }
  }

  /**
   * The usual size of a kind of score: the median by which the best class exceeds the mean of all,
   * among the samples where it does.
   */
  private double usualLead(NeighbourGraph graph, BiConsumer<Surroundings, double[]> scoring) {
    double[] leads = new double[PROBES];
    for (int n = 0; n < PROBES; n++) {
      double[] scores = new double[classCount];
      int sample = (int) ((long) n * pieces.length / PROBES);
      scoring.accept(Surroundings.ofSample(sample, graph), scores);
      leads[n] = Arrays.stream(scores).max().orElseThrow() - mean(scores);
    }
    double[] positive = Arrays.stream(leads).filter(lead -> lead > 0).toArray();
    return positive.length == 0 ? 1 : Scalars.quantile(positive, 0.5);
  }

  private static double mean(double[] scores) {
    return Arrays.stream(scores).average().orElseThrow();
  }

  /** The class of a point; null if no labelled point of the best class is near and joined to it. */
  public @Nullable Verdict of(Surroundings point) {
    LocalRidge.Votes votes = ridge.at(features(point));
    double[] scores = new double[classCount];
    poisson.addScores(point, poissonWeight, scores);
    add(votes, ridgeWeight, scores);
    int best = Vectors.argMax(scores);
    double second =
        IntStream.range(0, classCount)
            .filter(c -> c != best)
            .mapToDouble(c -> scores[c])
            .max()
            .orElseThrow();
    for (int site : votes.sites()) {
      if (classes[site] == best && piece(sites[site]) == piece(point) && scores[best] > 0) {
        return new Verdict(site, 1 - Math.max(0, second) / scores[best]);
      }
    }
    return null;
  }

  private int piece(Surroundings point) {
    return pieces[point.samples()[0]];
  }
}
