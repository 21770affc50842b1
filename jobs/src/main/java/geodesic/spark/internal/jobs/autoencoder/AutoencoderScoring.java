package geodesic.spark.internal.jobs.autoencoder;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.autoencoder.AutoencoderScore;
import geodesic.spark.internal.autoencoder.LatentSample;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Measures how well an autoencoder does on some rows and pairs. */
final class AutoencoderScoring {
  /** A coordinate is in use if its means have this variance; the prior's is 1. */
  private static final double ACTIVE_VARIANCE = 0.01;

  private AutoencoderScoring() {}

  static AutoencoderScore of(AutoencoderModel model, double[][] rows, List<MeasuredPair> pairs) {
    Double divergence = null;
    if (model.kind().isVariational()) {
      SplittableRandom random = new SplittableRandom(0);
      divergence =
          Arrays.stream(model.posteriors(rows))
              .mapToDouble(outputs -> LatentSample.of(model.kind(), outputs, random).divergence())
              .average()
              .orElseThrow();
    }
    return new AutoencoderScore(
        loss(model, rows),
        divergence,
        model.kind() == AutoencoderKind.VAE ? active(model.encode(rows)) : null,
        pairs.isEmpty() ? null : distanceError(model, pairs));
  }

  static double loss(AutoencoderModel model, double[][] rows) {
    double[][] decoded = model.decode(model.encode(rows));
    double missed = 0;
    for (int i = 0; i < rows.length; i++) {
      missed += Vectors.squaredDistance(decoded[i], rows[i]);
    }
    return missed / rows.length / model.totalVariance();
  }

  private static int active(double[][] codes) {
    int active = 0;
    for (int f = 0; f < codes[0].length; f++) {
      double mean = 0;
      double square = 0;
      for (double[] code : codes) {
        mean += code[f] / codes.length;
        square += code[f] * code[f] / codes.length;
      }
      active += square - mean * mean > ACTIVE_VARIANCE ? 1 : 0;
    }
    return active;
  }

  private static double distanceError(AutoencoderModel model, List<MeasuredPair> pairs) {
    return Scalars.quantile(
        Arrays.stream(ratios(model, pairs)).map(ratio -> Math.abs(ratio - 1)).toArray(), 0.5);
  }

  /** The distance between each pair's codes, over the one that was given. */
  static double[] ratios(AutoencoderModel model, List<MeasuredPair> pairs) {
    double[][] ends =
        pairs.stream()
            .flatMap(pair -> pair.rows().stream().limit(2))
            .map(FloatRows::widen)
            .toArray(double[][]::new);
    double[][] codes = model.encodeStandardised(ends);
    double[] ratios = new double[pairs.size()];
    Arrays.setAll(
        ratios, i -> Vectors.distance(codes[2 * i], codes[2 * i + 1]) / pairs.get(i).distance());
    return ratios;
  }
}
