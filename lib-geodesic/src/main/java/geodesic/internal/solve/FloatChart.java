package geodesic.internal.solve;

import geodesic.internal.geometry.Chart;
import geodesic.internal.geometry.Vectors;
import geodesic.internal.kernel.Activation;
import geodesic.internal.kernel.Floats;
import geodesic.internal.kernel.Layer;
import geodesic.internal.kernel.Network;
import java.util.List;

/** A {@link Chart} in floats, for many points at once. Its two turns run on the network kernel. */
public final class FloatChart {
  private final Chart chart;
  private final Network inwards;
  private final Network outwards;

  public FloatChart(Chart chart) {
    this.chart = chart;
    int axes = chart.axes().length;
    int size = chart.origin().length;
    float[] rows = new float[axes * size];
    float[] columns = new float[axes * size];
    for (int a = 0; a < axes; a++) {
      for (int f = 0; f < size; f++) {
        rows[a * size + f] = (float) chart.axes()[a][f];
        columns[f * axes + a] = rows[a * size + f];
      }
    }
    inwards = new Network(List.of(new Layer(rows, new float[axes])), Activation.ELU);
    outwards = new Network(List.of(new Layer(columns, new float[size])), Activation.ELU);
  }

  /** The chart in doubles. */
  public Chart exact() {
    return chart;
  }

  /** Users' points in the chart. */
  public float[][] toChart(double[][] points) {
    double[] origin = chart.origin();
    double inverse = 1 / chart.scale();
    float[][] centred = Floats.zeros(points.length, origin.length);
    for (int i = 0; i < points.length; i++) {
      for (int f = 0; f < origin.length; f++) {
        centred[i][f] = (float) ((points[i][f] - origin[f]) * inverse);
      }
    }
    float[][] positions = Floats.zeros(points.length, chart.axes().length);
    inwards.tiles().evaluate(centred, null, points.length, positions);
    return positions;
  }

  /** Points of the chart in the user's coordinates. */
  public double[][] toUser(float[][] positions) {
    double[] origin = chart.origin();
    float[][] turned = Floats.zeros(positions.length, origin.length);
    outwards.tiles().evaluate(positions, null, positions.length, turned);
    double[][] points = Vectors.zeros(positions.length, origin.length);
    for (int i = 0; i < points.length; i++) {
      double[] point = points[i];
      float[] offset = turned[i];
      for (int f = 0; f < origin.length; f++) {
        point[f] = origin[f] + chart.scale() * offset[f];
      }
    }
    return points;
  }
}
