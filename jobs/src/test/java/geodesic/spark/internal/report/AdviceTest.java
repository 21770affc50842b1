package geodesic.spark.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.model.ManifoldModel;
import geodesic.spark.TestData;
import geodesic.spark.internal.io.stored.StoredRecord;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.training.Training;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AdviceTest {
  /**
   * The advice on rough data that was called sparse, whose paths are longer than they are drawn.
   */
  private static String advice(String choice, Map<String, String> options) throws IOException {
    Training training =
        Training.ofGraph(300, 1, 0, List.of("The data is sparse. Straight lines may do as well."));
    ModelSummary model =
        new ModelSummary(ManifoldModel.load(TestData.MOONS_MODEL).contents(), "", training);
    Report.Pair winding = new Report.Pair("a", "b", "converged", 2, new double[][] {{0}, {1}});
    PathSample paths =
        new PathSample(
            Map.of("converged", 20L), Collections.nCopies(20, winding), new double[0], List.of());
    Evaluation evaluation =
        new Evaluation(
            300, 2, List.of(new Evaluation.Comparison("", "", List.of(), choice, "")), List.of());
    StoredRecord solved = new StoredRecord("paths", options, Map.of());
    return String.join(" ", Advice.about(model, paths, solved, true, evaluation));
  }

  @Test
  void aMeasuredGainOverrulesTheGuessAndOnlyTheUsersOwnSegmentsAreQuestioned() throws IOException {
    assertThat(advice("--metric diffusion", Map.of())).isEqualTo("The data is sparse.");
    assertThat(advice("straight lines", Map.of("segments", "1")))
        .contains("Straight lines may do as well.", "Raise --segments.");
  }
}
