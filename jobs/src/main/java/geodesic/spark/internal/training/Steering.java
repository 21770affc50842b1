package geodesic.spark.internal.training;

import java.util.Locale;

/**
 * What training found on how well the network steers paths on rough data.
 *
 * @param width how far a path may leave its route, in distances to a second neighbour
 * @param missRatio how far the steered paths passed from held-out points, over the same for paths
 *     that keep to the training points; 1 if no pair could be tried
 * @param points how many held-out points were used
 * @param isTrusted whether the network passed that trial
 */
public record Steering(double width, double missRatio, int points, boolean isTrusted) {
  public Steering {
    missRatio = Double.isFinite(missRatio) ? missRatio : 1;
  }

  /** The finding, for the user. */
  public String describe() {
    String found =
        String.format(
            Locale.ROOT,
            "Paths that the network steers pass %.2f times as far from %d held-out points as paths"
                + " that keep to the training points. ",
            missRatio,
            points);
    if (isTrusted) {
      return found
          + String.format(
              Locale.ROOT,
              "So the network steers, up to %.1f times the points' spacing from a route.",
              width);
    }
    return found
        + (width == 0
            ? "The points lie on strands, so paths pass through them."
            : "So paths keep near their routes through the points.");
  }
}
