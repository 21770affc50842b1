package geodesic.spark.autoencoder;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * How well an autoencoder does on some rows and pairs. What its kind lacks is null.
 *
 * @param loss the share of the rows' variance that their reconstruction misses
 * @param divergence the mean divergence of a VAE's posterior from its prior, in nats
 * @param activeDimensions the coordinates of a Gaussian VAE whose means vary by over 0.1
 * @param distanceError the median relative error of the distances between codes
 */
public record Score(
    double loss,
    @Nullable Double divergence,
    @Nullable Integer activeDimensions,
    @Nullable Double distanceError) {
  private static final double ACTIVE_VARIANCE = 0.01;

  static Score of(Autoencoder model, double[][] rows, List<Pair> pairs) {
    Double divergence = null;
    if (model.kind.isVariational()) {
      SplittableRandom random = new SplittableRandom(0);
      divergence =
          Arrays.stream(model.posteriors(rows))
              .mapToDouble(outputs -> Draw.of(model.kind, outputs, random).divergence())
              .average()
              .orElseThrow();
    }
    return new Score(
        loss(model, rows),
        divergence,
        model.kind == Kind.VAE ? active(model.encode(rows)) : null,
        pairs.isEmpty() ? null : distanceError(model, pairs));
  }

  static double loss(Autoencoder model, double[][] rows) {
    double[][] decoded = model.decode(model.encode(rows));
    double missed = 0;
    for (int i = 0; i < rows.length; i++) {
      missed += Vectors.squaredDistance(decoded[i], rows[i]);
    }
    return missed / rows.length / (model.form.size() * Math.pow(model.form.scale(), 2));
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

  private static double distanceError(Autoencoder model, List<Pair> pairs) {
    return Scalars.quantile(
        Arrays.stream(ratios(model, pairs)).map(ratio -> Math.abs(ratio - 1)).toArray(), 0.5);
  }

  /** The distance between each pair's codes, over the one that was given. */
  static double[] ratios(Autoencoder model, List<Pair> pairs) {
    double[][] ends =
        pairs.stream()
            .flatMap(pair -> pair.rows().stream().limit(2))
            .map(FloatRows::widen)
            .toArray(double[][]::new);
    double[][] codes = Autoencoder.evaluate(model.encoder, ends);
    double[] ratios = new double[pairs.size()];
    Arrays.setAll(
        ratios, i -> Vectors.distance(codes[2 * i], codes[2 * i + 1]) / pairs.get(i).distance());
    return ratios;
  }
}
