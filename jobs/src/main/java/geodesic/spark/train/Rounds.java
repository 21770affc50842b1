package geodesic.spark.train;

import geodesic.internal.geometry.Hashes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/**
 * Data-parallel training: in each round every worker descends on its own shard, and their states
 * are averaged. A round is an ordinary Spark job whose tasks depend only on their arguments, so a
 * lost task or executor costs one round's time, and no barrier stage is needed.
 */
record Rounds(Shards shards, Recipe recipe, long seed) {
  private static final int SHORTEST = 20;
  private static final int LONGEST = 200;

  /** Where the round that starts at a step ends. Early on, workers drift apart quickly. */
  int endOf(int step) {
    // The paper's recipe takes many more steps, and smaller ones.
    int longest = recipe.isPaper() ? 10 * LONGEST : LONGEST;
    return (int)
        Math.min(recipe.steps(), (long) step + Math.min(longest, Math.max(SHORTEST, step / 2)));
  }

  /** The mean state after one round. */
  List<LayerState> run(List<LayerState> state, int first) {
    Recipe plan = recipe;
    int end = endOf(first);
    long roundSeed = Hashes.mix(seed, first);
    Broadcast<List<LayerState>> start =
        JavaSparkContext.fromSparkContext(shards.rdd().context()).broadcast(state);
    try {
      return mean(
          shards
              .rdd()
              .mapPartitionsWithIndex(
                  (worker, shard) -> {
                    float[][] points = shard.next();
                    if (points.length == 0) {
                      return Collections.<List<LayerState>>emptyIterator();
                    }
                    Supplier<float[]> samples =
                        walk(points, (long) first * plan.batch(), roundSeed);
                    SplittableRandom random = new SplittableRandom(Hashes.mix(roundSeed, worker));
                    List<LayerState> trained =
                        plan.isPaper()
                            ? new PaperDenoiser(plan, samples, random)
                                .train(start.value(), first, end)
                            : new Denoiser(plan, samples, random).train(start.value(), first, end);
                    return List.of(trained).iterator();
                  },
                  false)
              .collect());
    } finally {
      start.destroy();
    }
  }

  /**
   * A shard's points in their order on the first pass, so that each is seen, and then at random.
   */
  private static Supplier<float[]> walk(float[][] points, long seen, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    long[] next = {seen};
    return () -> points[next[0] < points.length ? (int) next[0]++ : random.nextInt(points.length)];
  }

  static List<LayerState> mean(List<List<LayerState>> states) {
    List<LayerState> mean = new ArrayList<>(states.get(0));
    for (int worker = 1; worker < states.size(); worker++) {
      for (int n = 0; n < mean.size(); n++) {
        mean.set(n, mean.get(n).towards(states.get(worker).get(n), 1f / (worker + 1)));
      }
    }
    return mean;
  }
}
