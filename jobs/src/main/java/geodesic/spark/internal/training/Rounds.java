package geodesic.spark.internal.training;

import geodesic.internal.linalg.Hashes;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;

/**
 * Data-parallel training: in each round every worker descends on its own shard, and their states
 * are averaged. A round is an ordinary Spark job whose tasks depend only on their arguments, so a
 * lost task or executor costs one round's time, and no barrier stage is needed.
 *
 * @param shards one partition for each worker, holding its one shard
 * @param steps the steps that each worker takes in all
 * @param longest the most steps in a round
 * @param outerRate how many times the workers' mean move a round takes. The mean of many has little
 *     noise, and can be followed further than any of them went. This is the server's learning rate
 *     of federated averaging.
 */
public record Rounds<S>(
    JavaRDD<S> shards, Worker<S> worker, int steps, int longest, double outerRate, long seed) {
  /** The usual length of a round, once training has settled. */
  public static final int LONGEST = 200;

  private static final int SHORTEST = 20;

  /**
   * Over this last share of the steps the outer rate falls to 1, so that training ends on a mean.
   */
  private static final double SETTLING = 0.25;

  /** What a task does in a round. */
  public interface Worker<S> extends Serializable {
    /** The state after the turn's steps, or nothing if the shard is empty. */
    Optional<List<LayerState>> train(S shard, List<LayerState> start, Turn turn);
  }

  /** One worker's part of a round: the steps from {@code first} up to {@code end}. */
  public record Turn(int first, int end, long roundSeed, int worker) {
    /** The worker's own random numbers. */
    public SplittableRandom random() {
      return new SplittableRandom(Hashes.mix(roundSeed, worker));
    }

    /** Items in their order on the first pass, so that each is seen, and then at random. */
    public <T> Supplier<T> walk(T[] items, int perStep) {
      SplittableRandom random = new SplittableRandom(roundSeed);
      long[] next = {(long) first * perStep};
      return () -> items[next[0] < items.length ? (int) next[0]++ : random.nextInt(items.length)];
    }
  }

  /** Measures the layers after some steps, and refuses to go on if training has diverged. */
  public interface Judge {
    Training.Round losses(List<LayerState> layers, int step);
  }

  /**
   * Runs the rounds that the saved state lacks, and saves the state after each.
   *
   * @param batch the samples in a worker's step
   */
  public Checkpoint train(
      List<LayerState> initial,
      Judge judge,
      int batch,
      ResumeState resumeState,
      Feedback feedback) {
    Checkpoint state = new Checkpoint(initial, List.of()).orSaved(resumeState.checkpoint());
    int first = state.step();
    if (first > 0) {
      feedback.note(
          String.format(
              Locale.ROOT, "Resuming %s: kept %,d of %,d steps.", resumeState, first, steps));
    }
    long perStep = (long) batch * shards.getNumPartitions();
    try (Progress progress = feedback.progress("Training", "samples", (steps - first) * perStep)) {
      while (state.step() < steps) {
        List<LayerState> mean = run(state.layers(), state.step());
        List<LayerState> layers = extrapolated(state.layers(), mean, endOf(state.step()));
        Training.Round round = judge.losses(layers, endOf(state.step()));
        state = state.then(layers, round);
        resumeState.noteProcessor();
        resumeState.saveCheckpoint(state.tensors());
        progress.detail(String.format(Locale.ROOT, "held-out loss %.3f", round.heldOutLoss()));
        progress.advanceTo((round.step() - first) * perStep);
      }
    }
    return state;
  }

  /** The state after a round that ends at some step, from that before it and the workers' mean. */
  List<LayerState> extrapolated(List<LayerState> before, List<LayerState> mean, int end) {
    double left = 1 - (double) end / steps;
    float rate = (float) (1 + (outerRate - 1) * Math.min(1, left / SETTLING));
    if (rate == 1) {
      return mean;
    }
    List<LayerState> layers = new ArrayList<>();
    for (int n = 0; n < mean.size(); n++) {
      layers.add(mean.get(n).withParametersOf(before.get(n).towards(mean.get(n), rate)));
    }
    return layers;
  }

  /** Where the round that starts at a step ends. Early on, workers drift apart quickly. */
  int endOf(int step) {
    return (int) Math.min(steps, (long) step + Math.min(longest, Math.max(SHORTEST, step / 2)));
  }

  /** The mean state after one round. */
  public List<LayerState> run(List<LayerState> state, int first) {
    Worker<S> task = worker;
    int end = endOf(first);
    long roundSeed = Hashes.mix(seed, first);
    Broadcast<List<LayerState>> start = Transfers.broadcast(shards.context(), state);
    try {
      return mean(
          Transfers.collect(
              shards.mapPartitionsWithIndex(
                  (index, shard) -> {
                    Turn turn = new Turn(first, end, roundSeed, index);
                    return task.train(shard.next(), start.value(), turn).stream().iterator();
                  },
                  false)));
    } finally {
      start.destroy();
    }
  }

  public static List<LayerState> mean(List<List<LayerState>> states) {
    List<LayerState> mean = new ArrayList<>(states.get(0));
    for (int worker = 1; worker < states.size(); worker++) {
      for (int n = 0; n < mean.size(); n++) {
        mean.set(n, mean.get(n).towards(states.get(worker).get(n), 1f / (worker + 1)));
      }
    }
    return mean;
  }
}
