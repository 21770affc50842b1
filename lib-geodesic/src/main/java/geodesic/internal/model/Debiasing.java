package geodesic.internal.model;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import geodesic.internal.tangent.TangentFrame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Moves a learned manifold onto its data. This removes the bias of order sigma squared that the
 * minimiser of the paper's loss (13) has.
 *
 * <p>A denoiser averages over a patch of the manifold. So its zero set lies inside the true one, by
 * sigma squared times half the sum of the curvatures, and lengths come out short. That offset, and
 * the network's own error, show as a residual across the manifold at the samples. A least-squares
 * change of the last layer removes it. The change is the same at all distances from the manifold,
 * so the residual's slope is preserved.
 */
public final class Debiasing {
  /**
   * Only directions with a smaller singular value are corrected. The data's edge has a greater one.
   */
  private static final double NORMAL = 0.2;

  /**
   * The ridge term of the normal equations, as a share of their mean diagonal entry. Some features
   * are nearly collinear.
   */
  private static final double REGULARISATION = 1e-7;

  /**
   * The most samples that are fitted. That is far more than the last layer has features, so more
   * would change little.
   */
  private static final int MOST_SAMPLES = 20_000;

  /** The samples that go to the network in one call. */
  private static final int BATCH = 960;

  /**
   * The change is fitted at points with noise of so many sigma about each sample, so that it
   * preserves the slopes there.
   */
  private static final double NOISE = 0.5;

  private Debiasing() {}

  /** The projection with its offset from the samples removed. */
  public static LearnedProjection apply(LearnedProjection projection, double[][] known) {
    if (projection.isPartial()) {
      LearnedProjection leading = projection.leading();
      Network moved = apply(leading, Vectors.resized(known, leading.dimension())).network();
      return new LearnedProjection(moved, projection.skip(), projection.sigma());
    }
    double[][] samples = Arrays.copyOf(known, Math.min(known.length, MOST_SAMPLES));
    int rank = Calibration.measure(projection, samples).supportRank();
    List<Layer> layers = new ArrayList<>(projection.network().layers());
    Layer last = layers.get(layers.size() - 1);
    int features = last.inputs() + 1;
    layers.set(layers.size() - 1, featureLayer(last.inputs()));
    Network hidden = new Network(layers, projection.network().activation());

    DMatrixRMaj gram = new DMatrixRMaj(features, features);
    DMatrixRMaj moments = new DMatrixRMaj(features, last.outputs());
    SplittableRandom random = new SplittableRandom(0);
    for (int first = 0; first < samples.length; first += BATCH) {
      double[][] batch =
          Arrays.copyOfRange(samples, first, Math.min(samples.length, first + BATCH));
      double[][] offsets = offsets(projection, batch, rank);
      double[][] noise = new double[batch.length][];
      Arrays.setAll(noise, i -> Vectors.gaussian(projection.dimension(), random));
      for (double sign : new double[] {-1, 1}) {
        double[][] around = new double[batch.length][];
        for (int i = 0; i < batch.length; i++) {
          // The noise is added to the sample's projection, so that the sample's own noise is not
          // learned as an offset.
          around[i] = Vectors.minus(batch[i], offsets[i]);
          Vectors.add(around[i], sign * NOISE * projection.sigma(), noise[i]);
        }
        double[][] values = Vectors.zeros(batch.length, features);
        hidden.evaluate(around, new double[0][][], values, new double[0][][]);
        DMatrixRMaj rows = new DMatrixRMaj(values);
        CommonOps_DDRM.multAddTransA(rows, rows, gram);
        CommonOps_DDRM.multAddTransA(rows, new DMatrixRMaj(offsets), moments);
      }
    }
    double ridge = REGULARISATION * CommonOps_DDRM.trace(gram) / features;
    for (int i = 0; i < features; i++) {
      gram.add(i, i, ridge);
    }
    DMatrixRMaj change = new DMatrixRMaj(features, last.outputs());
    if (!CommonOps_DDRM.solveSPD(gram, moments, change)) {
      throw new ArithmeticException("The network's features are not finite.");
    }
    layers.set(layers.size() - 1, less(last, change, projection.sigma()));
    return new LearnedProjection(
        new Network(layers, hidden.activation()), projection.skip(), projection.sigma());
  }

  private static double[][] offsets(LearnedProjection projection, double[][] points, int rank) {
    double[][] offsets = Vectors.zeros(points.length, projection.dimension());
    projection.residuals(points, offsets);
    TangentFrame[] frames = TangentFrame.at(projection, points, rank);
    Arrays.setAll(offsets, i -> frames[i].across(offsets[i], NORMAL));
    return offsets;
  }

  /** A layer that passes its inputs on, and adds a constant 1. */
  private static Layer featureLayer(int inputs) {
    float[] weights = new float[(inputs + 1) * inputs];
    float[] bias = new float[inputs + 1];
    for (int i = 0; i < inputs; i++) {
      weights[i * inputs + i] = 1;
    }
    bias[inputs] = 1;
    return new Layer(weights, bias);
  }

  /** A layer less a fitted change, which has a row for each input and a last row for the bias. */
  private static Layer less(Layer layer, DMatrixRMaj change, double sigma) {
    float[] weights = layer.weights().clone();
    float[] bias = layer.bias().clone();
    for (int o = 0; o < layer.outputs(); o++) {
      for (int i = 0; i < layer.inputs(); i++) {
        weights[o * layer.inputs() + i] -= (float) (change.get(i, o) / sigma);
      }
      bias[o] -= (float) (change.get(layer.inputs(), o) / sigma);
    }
    return new Layer(weights, bias);
  }
}
