package geodesic.spark.internal.jobs.autoencoder;

import geodesic.spark.internal.autoencoder.AutoencoderScore;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Why a trained autoencoder may not deserve trust, in plain words. */
final class AutoencoderWarnings {

  /** A reconstruction that misses this share of the variance is called poor. */
  private static final double POOR_LOSS = 0.25;

  /** Below this share, a gap between training and held-out rows does no harm. */
  private static final double NOTABLE_LOSS = 0.05;

  /** A code with less than this, which is under one bit, says next to nothing of its row. */
  private static final double COLLAPSED_NATS = 0.5;

  /** A median relative error of the distances past which they are called off. */
  private static final double POOR_DISTANCES = 0.1;

  /** One value with this share of the variance is likely in other units than the rest. */
  private static final double DOMINANT_SHARE = 0.95;

  private final List<String> lines = new ArrayList<>();

  /** What the data showed before training. */
  AutoencoderWarnings aboutData(DataSurvey data, long notFinite, long pairsLeftOut) {
    if (notFinite > 0) {
      add("%,d rows hold NaN or an infinity, and were not trained on.", notFinite);
    }
    if (data.outliers() > 0) {
      add(
          "At least %,d rows lie extremely far from the rest, and were not trained on.",
          data.outliers());
    }
    if (pairsLeftOut > 0) {
      add(
          "%,d pairs were not trained on: their distance is missing, 0 or infinite, or their rows"
              + " are equal, not finite or outliers.",
          pairsLeftOut);
    }
    double[] shares = data.shares();
    for (int i = 0; i < shares.length && shares.length > 1; i++) {
      if (shares[i] > DOMINANT_SHARE) {
        add(
            "Value %d of a row (from 0) has %.1f%% of the variance, so the others count for"
                + " little. If their units differ, standardise the columns.",
            i, 100 * shares[i]);
      }
    }
    return this;
  }

  /** What the held-out rows and pairs showed after it. */
  AutoencoderWarnings aboutFit(AutoencoderScore heldOut, double trainingLoss) {
    Double divergence = heldOut.divergence();
    if (divergence != null && divergence < COLLAPSED_NATS) {
      add(
          "The posterior has collapsed: a code tells only %.2f nats about its row. Lower"
              + " --kl-weight, or choose the plain kind.",
          divergence);
    } else if (heldOut.loss() > NOTABLE_LOSS && heldOut.loss() > 2 * trainingLoss) {
      add(
          "The autoencoder has learned its rows by heart: it misses %.1f%% of their variance, but"
              + " %.1f%% on held-out rows. Give it more rows, or fewer steps.",
          100 * trainingLoss, 100 * heldOut.loss());
    } else if (heldOut.loss() > POOR_LOSS) {
      add(
          "The reconstruction is poor: it misses %.0f%% of the held-out rows' variance. Raise"
              + " --latent, the steps or the width, unless the data is that noisy.",
          100 * heldOut.loss());
    }
    Double error = heldOut.distanceError();
    if (error != null && error > POOR_DISTANCES) {
      add(
          "Distances between codes are off by %.0f%% for the median held-out pair. Give more and"
              + " nearer pairs, raise --latent or --isometry, or lower --bending.",
          100 * error);
    }
    return this;
  }

  List<String> lines() {
    return List.copyOf(lines);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
  private void add(String format, Object... values) {
    lines.add(String.format(Locale.ROOT, format, values));
  }
}
