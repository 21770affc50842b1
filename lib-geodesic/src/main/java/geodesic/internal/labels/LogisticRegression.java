package geodesic.internal.labels;

import geodesic.internal.energy.Lbfgs;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.Arrays;

/** Multinomial logistic regression with L2 regularisation, fitted by L-BFGS. */
public final class LogisticRegression {
  /**
   * The features are in order of falling variance, and the time grows with their number. So later
   * ones than this are dropped.
   */
  private static final int MOST_FEATURES = 128;

  /** The weight of the L2 term relative to the mean loss, for features whose mean variance is 1. */
  private static final double PENALTY = 0.005;

  /** After so many steps, the predicted classes hardly change. */
  private static final int MOST_STEPS = 40;

  /** The fit ends when a step's predicted decrease is under this share of the loss. */
  private static final double LEAST_GAIN = 1e-4;

  private final float[] centre;
  private final float scale;
  private final int classCount;

  /** For each class its weights, and last its intercept. */
  private final float[][] weights;

  /** Fits one or more points, whose classes are numbered from 0. */
  public LogisticRegression(float[][] points, int[] classes) {
    classCount = Arrays.stream(classes).max().orElseThrow() + 1;
    centre = new float[Math.min(MOST_FEATURES, points[0].length)];
    for (float[] point : points) {
      Floats.combine(centre, 1, centre, 1f / points.length, Arrays.copyOf(point, centre.length));
    }
    double variance =
        Arrays.stream(points)
            .mapToDouble(point -> Floats.squaredDistance(centre, point, 0, centre.length))
            .average()
            .orElseThrow();
    scale = variance > 0 ? (float) Math.sqrt(variance / centre.length) : 1;
    float[][] features = Arrays.stream(points).map(this::features).toArray(float[][]::new);
    weights =
        rows(
            Lbfgs.minimize(
                    loss(new double[classCount * (centre.length + 1)], features, classes),
                    (point, last) -> loss(point, features, classes),
                    (sample, gain) -> gain <= LEAST_GAIN * sample.value(),
                    new Lbfgs.Limits(MOST_STEPS, Double.POSITIVE_INFINITY, true))
                .sample()
                .point());
  }

  /** A point centred and scaled, and then a 1 for the intercept. */
  private float[] features(float[] point) {
    float[] features = new float[centre.length + 1];
    for (int f = 0; f < centre.length; f++) {
      features[f] = (point[f] - centre[f]) / scale;
    }
    features[centre.length] = 1;
    return features;
  }

  private float[][] rows(double[] flat) {
    int width = centre.length + 1;
    float[][] rows = new float[classCount][];
    Arrays.setAll(rows, c -> Floats.of(Arrays.copyOfRange(flat, c * width, (c + 1) * width)));
    return rows;
  }

  private Lbfgs.Plain loss(double[] flat, float[][] features, int[] classes) {
    float[][] trial = rows(flat);
    float[][] gradients = Floats.zeros(classCount, centre.length + 1);
    double loss = 0;
    for (int i = 0; i < features.length; i++) {
      double[] logits = logits(trial, features[i]);
      double highest = logits[Vectors.argMax(logits)];
      double[] odds = new double[classCount];
      double total = 0;
      for (int c = 0; c < classCount; c++) {
        odds[c] = Math.exp(logits[c] - highest);
        total += odds[c];
      }
      loss += (Math.log(total) + highest - logits[classes[i]]) / features.length;
      for (int c = 0; c < classCount; c++) {
        double error = odds[c] / total - (c == classes[i] ? 1 : 0);
        // Adding and subtracting 1 rounds tiny errors to zero. Their products would be subnormal
        // floats, which are slow.
        Floats.combine(gradients[c], 1, gradients[c], (float) (error + 1) - 1, features[i]);
      }
    }
    int width = centre.length + 1;
    double[] gradient = new double[flat.length];
    for (int at = 0; at < flat.length; at++) {
      double penalised = at % width == centre.length ? 0 : flat[at];
      loss += PENALTY * penalised * penalised;
      gradient[at] =
          (double) gradients[at / width][at % width] / features.length + 2 * PENALTY * penalised;
    }
    return new Lbfgs.Plain(flat, loss, gradient, double[]::clone);
  }

  private static double[] logits(float[][] weights, float[] features) {
    double[] logits = new double[weights.length];
    Arrays.setAll(logits, c -> Floats.dot(weights[c], features));
    return logits;
  }

  /** The likeliest class of a point. */
  public int predict(float[] point) {
    return Vectors.argMax(logits(weights, features(point)));
  }
}
