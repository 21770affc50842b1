package geodesic.spark.internal.training;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a model was made. It is stored in the model's description, for people to read.
 *
 * @param recipe default, paper or graph-only
 * @param points the distinct points in the input; an estimate beyond the sample's size
 * @param sigma in the user's units
 * @param steering null on clean data, and in models of formats 1 and 2
 * @param warnings why the model may not deserve trust
 */
public record Training(
    String recipe,
    long points,
    double sigma,
    int width,
    int depth,
    int steps,
    int batch,
    double learningRate,
    int workers,
    long seed,
    List<Round> rounds,
    @Nullable Steering steering,
    List<String> warnings) {
  /** The losses after a round. */
  public record Round(int step, double trainingLoss, double heldOutLoss) {}

  /** The record of a model that has no network. */
  public static Training ofGraph(long points, double sigma, long seed, List<String> warnings) {
    return new Training(
        "graph-only", points, sigma, 0, 0, 0, 0, 0, 0, seed, List.of(), null, warnings);
  }

  /** The losses at the end. */
  public Round last() {
    return rounds.get(rounds.size() - 1);
  }
}
