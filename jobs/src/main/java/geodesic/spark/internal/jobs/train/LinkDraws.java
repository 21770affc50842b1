package geodesic.spark.internal.jobs.train;

import geodesic.internal.graph.Adjacency;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.network.Floats;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.training.Rounds;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/**
 * What a projection of rough data is trained on: places along each sample's two shortest links,
 * each with the sigma that suits the samples there. The links close the gaps along a strand, so
 * sigma can be small enough to keep two strands apart.
 *
 * @param partners for each sample in turn, its nearest two
 * @param sigmas for each sample
 * @param widest the model's own sigma
 */
record LinkDraws(float[][] points, int[] partners, float[] sigmas, float widest)
    implements Serializable {
  /** One in so many samples is held out. */
  private static final int HELD_OUT = 20;

  /** The share of the draws that take the model's own sigma, with which the operators work. */
  private static final double AT_WIDEST = 0.25;

  static LinkDraws of(NeighbourGraph graph, Recipe recipe) {
    int[] partners = new int[2 * graph.points().length];
    Arrays.setAll(partners, n -> graph.neighbours()[n / 2 * NeighbourGraph.NEIGHBOURS + n % 2]);
    Adjacency links = graph.adjacency();
    float[] sigmas = new float[links.size()];
    for (int i = 0; i < sigmas.length; i++) {
      sigmas[i] =
          AdaptiveProjection.sigma(links.closeSpacing(i), recipe.smallestSigma(), recipe.sigma());
    }
    return new LinkDraws(graph.points(), partners, sigmas, (float) recipe.sigma());
  }

  private static boolean isHeldOut(int sample) {
    return sample % HELD_OUT == 0;
  }

  /** Up to so many of the samples that are held out, or of the others, from all over the data. */
  double[][] some(int most, boolean heldOut) {
    int[] places = IntStream.range(0, points.length).filter(i -> isHeldOut(i) == heldOut).toArray();
    int count = Math.min(most, places.length);
    return IntStream.range(0, count)
        .mapToObj(n -> Floats.widened(points[places[(int) ((long) n * places.length / count)]]))
        .toArray(double[][]::new);
  }

  /** A place in normalised coordinates, followed by its sigma. */
  float[] draw(SplittableRandom random) {
    int sample;
    do {
      sample = random.nextInt(points.length);
    } while (isHeldOut(sample));
    int partner = partners[2 * sample + random.nextInt(2)];
    // Up to the link's middle, so that each sample keeps its own share of the draws.
    float share = isHeldOut(partner) ? 0 : random.nextFloat() / 2;
    float[] point = points[sample];
    float[] draw = new float[point.length + 1];
    for (int f = 0; f < point.length; f++) {
      draw[f] = point[f] + share * (points[partner][f] - point[f]);
    }
    draw[point.length] = random.nextDouble() < AT_WIDEST ? widest : sigmas[sample];
    return draw;
  }

  /** The rounds that train on these draws. Every worker draws from all the samples. */
  static Rounds<Integer> rounds(
      JavaSparkContext context, Broadcast<LinkDraws> draws, Recipe recipe, int workers, long seed) {
    Rounds.Worker<Integer> worker =
        (number, start, turn) -> {
          SplittableRandom random = turn.random();
          LinkDraws known = draws.value();
          return Optional.of(
              new Denoiser(recipe, () -> known.draw(random), random)
                  .train(start, turn.first(), turn.end()));
        };

    return new Rounds<>(
        Transfers.tasks(context.sc(), workers), worker, recipe.steps(), Rounds.LONGEST, seed);
  }
}
