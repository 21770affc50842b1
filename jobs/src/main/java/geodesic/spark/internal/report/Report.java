package geodesic.spark.internal.report;

import geodesic.embedding.DiffusionEmbedding;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a report shows. The samples are bounded by the caller, and any of them may be empty.
 *
 * @param title names the run, for example by its input
 * @param pairs the pairs to draw and list; about ten read well
 * @param metric the name of the metric that the pairs' lengths are in
 * @param statusCounts how many of all pairs have each status
 * @param residuals a sample of the paths' residuals
 * @param losses the training curve, in order
 * @param spectrum a value from 0 to 1 for each direction, near 1 along the manifold, in any order
 * @param dimension the estimated dimension of the manifold; NaN if there is no sound estimate
 * @param settings names and values, in the order in which to list them
 * @param advice plain sentences, which head the page
 * @param evaluation what the labels say, if there are any
 * @param neighbours some points' nearest neighbours
 */
public record Report(
    String title,
    Cloud cloud,
    List<Pair> pairs,
    String metric,
    List<Strip> strips,
    Map<String, Long> statusCounts,
    List<Failure> failures,
    double[] residuals,
    List<Loss> losses,
    double[] spectrum,
    double dimension,
    List<Setting> settings,
    List<String> advice,
    @Nullable Evaluation evaluation,
    List<Strip> neighbours) {

  /**
   * Points that stand for the data, in the user's units. A few thousand draw well.
   *
   * @param name what they are, in the plural
   * @param labels one for each point, which is empty if it has none; or else no labels
   * @param embedding gives the vectors that are drawn in place of points; null draws the points
   */
  public record Cloud(
      String name, double[][] points, List<String> labels, @Nullable DiffusionEmbedding embedding) {
    /** Points without labels, drawn as they are. */
    public Cloud(String name, double[][] points) {
      this(name, points, List.of(), null);
    }
  }

  /** A pair that did not converge, and why. */
  public record Failure(String source, String target, String status, String message) {}

  /**
   * One pair.
   *
   * @param length the geodesic's length, or NaN if it has none
   * @param path its nodes with both ends, or no nodes if it has none
   */
  public record Pair(String source, String target, String status, double length, double[][] path) {}

  /** The losses after some steps of training. One that was not measured is NaN. */
  public record Loss(long step, double training, double heldOut) {}

  /** A line of the table of settings. */
  public record Setting(String name, String value) {}
}
