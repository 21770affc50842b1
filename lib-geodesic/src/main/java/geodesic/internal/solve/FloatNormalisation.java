package geodesic.internal.solve;

import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Reflections;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Activation;
import geodesic.internal.network.Floats;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Normalisation} in floats, for many points at once. Its rotations run as matrix products
 * on the network kernel, unless the points are so {@linkplain Normalisation#isFine finely spaced}
 * that they need doubles.
 */
public final class FloatNormalisation {
  private final Normalisation normalisation;
  private final Network inwards;
  private final Network outwards;

  /**
   * With reflections, a rotation is I - N'C in the WY form. The two networks above are then its
   * first factor, and these are its second.
   */
  private final @Nullable Network inwardsBack;

  private final @Nullable Network outwardsBack;

  public FloatNormalisation(Normalisation normalisation) {
    this.normalisation = normalisation;
    Reflections reflections = normalisation.reflections();
    if (reflections == null) {
      double[][] axes = normalisation.axes();
      inwards = product(axes, false);
      outwards = product(axes, true);
      inwardsBack = null;
      outwardsBack = null;
    } else {
      inwards = product(reflections.coefficients(), false);
      inwardsBack = product(reflections.normals(), true);
      outwards = product(reflections.normals(), false);
      outwardsBack = product(reflections.coefficients(), true);
    }
  }

  /** The network that multiplies by a matrix, or by its transpose. */
  private static Network product(double[][] rows, boolean isTransposed) {
    int size = rows[0].length;
    float[] weights = new float[rows.length * size];
    for (int a = 0; a < rows.length; a++) {
      for (int f = 0; f < size; f++) {
        weights[isTransposed ? f * rows.length + a : a * size + f] = (float) rows[a][f];
      }
    }
    float[] bias = new float[isTransposed ? size : rows.length];
    return new Network(List.of(new Layer(weights, bias)), Activation.ELU);
  }

  /** The normalisation in doubles. */
  public Normalisation exact() {
    return normalisation;
  }

  /** Users' points in normalised coordinates. */
  public float[][] normalise(double[][] points) {
    if (normalisation.isFine()) {
      return Arrays.stream(points)
          .map(normalisation::normalise)
          .map(Floats::of)
          .toArray(float[][]::new);
    }
    double[] origin = normalisation.origin();
    double inverse = 1 / normalisation.scale();
    float[][] centred = Floats.zeros(points.length, origin.length);
    for (int i = 0; i < points.length; i++) {
      for (int f = 0; f < origin.length; f++) {
        centred[i][f] = (float) ((points[i][f] - origin[f]) * inverse);
      }
    }
    return turn(centred, inwards, inwardsBack);
  }

  /** The user's points that have these normalised coordinates. */
  public double[][] toUser(float[][] positions) {
    if (normalisation.isFine()) {
      return Arrays.stream(positions)
          .map(Floats::widened)
          .map(normalisation::toUser)
          .toArray(double[][]::new);
    }
    double[] origin = normalisation.origin();
    float[][] turned = turn(positions, outwards, outwardsBack);
    double[][] points = Vectors.zeros(positions.length, origin.length);
    for (int i = 0; i < points.length; i++) {
      double[] point = points[i];
      float[] offset = turned[i];
      for (int f = 0; f < origin.length; f++) {
        point[f] = origin[f] + normalisation.scale() * offset[f];
      }
    }
    return points;
  }

  private static float[][] turn(float[][] vectors, Network first, @Nullable Network back) {
    float[][] products = times(first, vectors);
    if (back == null) {
      return products;
    }
    float[][] turned = times(back, products);
    for (int i = 0; i < turned.length; i++) {
      Floats.combine(turned[i], 1, vectors[i], -1, turned[i]);
    }
    return turned;
  }

  private static float[][] times(Network matrix, float[][] vectors) {
    float[][] products = Floats.zeros(vectors.length, matrix.layers().get(0).outputs());
    matrix.evaluate(vectors, null, vectors.length, products);
    return products;
  }
}
