package geodesic.spark.internal.training;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.TestSpark;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.progress.Feedback;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class RoundsTest {
  private static LayerState layer(float weight, float power) {
    float[] none = {};
    return new LayerState(
        new float[] {weight},
        new float[] {weight},
        new float[] {power},
        new float[] {power},
        none,
        none);
  }

  @Test
  void theOuterRateStretchesTheMeanMoveOfTheWeightsAndSettlesToOne() {
    // Worker i moves the weight by i, which is 1 on average, and reports a power of i.
    Rounds.Worker<Integer> worker =
        (shard, start, turn) ->
            Optional.of(List.of(layer(start.get(0).weights()[0] + shard, shard)));
    Rounds<Integer> rounds =
        new Rounds<>(
            Transfers.tasks(TestSpark.session().sparkContext(), 3), worker, 160, 20, 1.5, 0);
    List<Float> weights = new ArrayList<>();
    rounds.train(
        List.of(layer(0, 0)),
        (layers, step) -> {
          weights.add(layers.get(0).weights()[0]);
          assertThat(layers.get(0).weightPower()).containsExactly(1);
          return new Training.Round(step, 0, 0);
        },
        1,
        ResumeState.NONE,
        Feedback.silent());
    assertThat(weights).containsExactly(1.5f, 3f, 4.5f, 6f, 7.5f, 9f, 10.25f, 11.25f);
  }
}
