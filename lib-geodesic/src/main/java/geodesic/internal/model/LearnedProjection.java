package geodesic.internal.model;

import geodesic.internal.network.Network;
import geodesic.manifold.Manifold;
import java.util.Arrays;

/**
 * The paper's zeta_sigma of equations (1) and (13), from a network that predicts the noise: zeta(y)
 * = sigma * network(y) + skip * y.
 *
 * @param skip the factor of a linear skip connection for each axis. It handles the axes in which
 *     the data is much thinner than sigma, of which the network could not pass more than its width.
 *     For very wide points the network sees only the leading axes, and the skip alone acts on the
 *     others.
 */
public record LearnedProjection(Network network, float[] skip, double sigma) implements Manifold {
  @Override
  public int dimension() {
    return skip.length;
  }

  /** Whether the network sees only the leading axes. */
  public boolean isPartial() {
    return network.layers().get(0).inputs() < skip.length;
  }

  /** The projection within the axes that the network sees. */
  public LearnedProjection leading() {
    return new LearnedProjection(
        network, Arrays.copyOf(skip, network.layers().get(0).inputs()), sigma);
  }

  @Override
  public double resolution() {
    return sigma;
  }

  @Override
  public void residuals(double[][] points, double[][] residuals) {
    linearize(points, new double[0][][], residuals, new double[0][][]);
  }

  @Override
  public void linearize(
      double[][] points, double[][][] directions, double[][] residuals, double[][][] derivatives) {
    network.evaluate(points, directions, residuals, derivatives);
    complete(points, residuals);
    for (int i = 0; i < directions.length; i++) {
      complete(directions[i], derivatives[i]);
    }
  }

  private void complete(double[][] inputs, double[][] outputs) {
    for (int i = 0; i < inputs.length; i++) {
      for (int f = 0; f < skip.length; f++) {
        outputs[i][f] = sigma * outputs[i][f] + skip[f] * inputs[i][f];
      }
    }
  }
}
