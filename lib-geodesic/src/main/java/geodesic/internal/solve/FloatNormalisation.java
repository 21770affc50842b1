package geodesic.internal.solve;

import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Activation;
import geodesic.internal.network.Floats;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import java.util.List;

/**
 * A {@link Normalisation} in floats, for many points at once. Its two turns run on the network
 * kernel.
 */
public final class FloatNormalisation {
  private final Normalisation normalisation;
  private final Network inwards;
  private final Network outwards;

  public FloatNormalisation(Normalisation normalisation) {
    this.normalisation = normalisation;
    int axes = normalisation.axes().length;
    int size = normalisation.origin().length;
    float[] rows = new float[axes * size];
    float[] columns = new float[axes * size];
    for (int a = 0; a < axes; a++) {
      for (int f = 0; f < size; f++) {
        rows[a * size + f] = (float) normalisation.axes()[a][f];
        columns[f * axes + a] = rows[a * size + f];
      }
    }
    inwards = new Network(List.of(new Layer(rows, new float[axes])), Activation.ELU);
    outwards = new Network(List.of(new Layer(columns, new float[size])), Activation.ELU);
  }

  /** The normalisation in doubles. */
  public Normalisation exact() {
    return normalisation;
  }

  /** Users' points in normalised coordinates. */
  public float[][] normalise(double[][] points) {
    double[] origin = normalisation.origin();
    double inverse = 1 / normalisation.scale();
    float[][] centred = Floats.zeros(points.length, origin.length);
    for (int i = 0; i < points.length; i++) {
      for (int f = 0; f < origin.length; f++) {
        centred[i][f] = (float) ((points[i][f] - origin[f]) * inverse);
      }
    }
    float[][] positions = Floats.zeros(points.length, normalisation.axes().length);
    inwards.evaluate(centred, null, points.length, positions);
    return positions;
  }

  /** The user's points that have these normalised coordinates. */
  public double[][] toUser(float[][] positions) {
    double[] origin = normalisation.origin();
    float[][] turned = Floats.zeros(positions.length, origin.length);
    outwards.evaluate(positions, null, positions.length, turned);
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
}
