package geodesic.spark.internal.jobs.train;

import geodesic.internal.graph.Adjacency;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.neighbours.Nearest;
import geodesic.spark.internal.training.Rounds;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.apache.spark.broadcast.Broadcast;

/**
 * What a projection of rough data is trained on: a worker's points, each with the sigma that suits
 * the samples around it. A point of the graph is moved along one of its two shortest links. The
 * links close the gaps along a strand, so sigma can be small enough to keep two strands apart.
 * Where there are more points than the graph holds, the others lie in those gaps already.
 *
 * @param partners for each sample in turn, its nearest two
 * @param sigmas for each sample
 * @param widest the model's own sigma
 * @param holdsAll whether nearly every training point is a sample
 */
record LinkDraws(
    InvertedIndex samples, int[] partners, float[] sigmas, float widest, boolean holdsAll)
    implements Serializable {
  /** The share of the draws that take the model's own sigma, with which the operators work. */
  private static final double AT_WIDEST = 0.25;

  private static final int SEARCHED_TOGETHER = 1024;

  /** A training point, and a sample that is it or lies near it. */
  record Located(float[] point, int sample, boolean isSample) implements Serializable {}

  static LinkDraws of(NeighbourGraph graph, boolean holdsAll, Recipe recipe) {
    int[] partners = new int[2 * graph.points().length];
    Arrays.setAll(partners, n -> graph.neighbours()[n / 2 * NeighbourGraph.NEIGHBOURS + n % 2]);
    Adjacency links = graph.adjacency();
    float[] sigmas = new float[links.size()];
    for (int i = 0; i < sigmas.length; i++) {
      sigmas[i] =
          AdaptiveProjection.sigma(links.closeSpacing(i), recipe.smallestSigma(), recipe.sigma());
    }
    return new LinkDraws(graph.index(), partners, sigmas, (float) recipe.sigma(), holdsAll);
  }

  /**
   * Finds a worker's points among the samples.
   *
   * @param tolerance the distance within which a point is a sample but for rounding
   */
  Located[] locate(float[][] points, float tolerance) {
    // Any near sample will do for a sigma, and the first cell that is searched has one.
    float closeEnough = holdsAll ? tolerance : Float.MAX_VALUE;
    Located[] located = new Located[points.length];
    for (int first = 0; first < points.length; first += SEARCHED_TOGETHER) {
      int end = Math.min(points.length, first + SEARCHED_TOGETHER);
      Nearest[] found = samples.nearest(Arrays.copyOfRange(points, first, end), 1, closeEnough);
      for (int i = first; i < end; i++) {
        Nearest near = found[i - first];
        located[i] = new Located(points[i], near.point(0), near.distance(0) <= tolerance);
      }
    }
    return located;
  }

  /** A place in normalised coordinates, followed by its sigma. */
  float[] draw(Located from, SplittableRandom random) {
    float[] point = from.point;
    float[] partner = samples.points()[partners[2 * from.sample + random.nextInt(2)]];
    // Up to the link's middle, so that each sample keeps its own share of the draws.
    float share = from.isSample ? random.nextFloat() / 2 : 0;
    float[] draw = new float[point.length + 1];
    for (int f = 0; f < point.length; f++) {
      draw[f] = point[f] + share * (partner[f] - point[f]);
    }
    draw[point.length] = random.nextDouble() < AT_WIDEST ? widest : sigmas[from.sample];
    return draw;
  }

  /** One worker's part of a round, on its own points. */
  static Rounds.Worker<Located[]> worker(Broadcast<LinkDraws> shared, Recipe recipe) {
    return (points, start, turn) -> {
      if (points.length == 0) {
        return Optional.empty();
      }
      SplittableRandom random = turn.random();
      Supplier<Located> next = turn.walk(points, recipe.batch());
      LinkDraws draws = shared.value();
      return Optional.of(
          new Denoiser(recipe, () -> draws.draw(next.get(), random), random)
              .train(start, turn.first(), turn.end()));
    };
  }
}
