package geodesic.solver;

import geodesic.internal.geometry.Chart;
import geodesic.internal.geometry.Vectors;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.List;

/**
 * The springs of any metric. The decoder's Jacobian comes from central differences in one batch,
 * which any decoder allows.
 *
 * @param step the differences' step in the chart: long enough to drown a float32 decoder's rounding
 */
record MetricSprings(Metric metric, Chart chart, double step) implements Springs {
  /** Added to the Hessian, as a share of its diagonal, in case the decoder ignores a direction. */
  private static final double RIDGE = 1e-6;

  @Override
  public void measure(List<Node> nodes, List<Node> anchored) {
    List<double[]> points = new ArrayList<>();
    nodes.forEach(node -> points.add(chart.toUser(node.position)));
    for (Node node : anchored) {
      double[] point = chart.toUser(node.position);
      for (double[] axis : chart.axes()) {
        points.add(Vectors.plus(point, step * chart.scale(), axis));
        points.add(Vectors.plus(point, -step * chart.scale(), axis));
      }
    }
    double[][] images = metric.decode(points.toArray(double[][]::new));
    int at = 0;
    for (Node node : nodes) {
      node.image = images[at++];
    }
    for (Node node : anchored) {
      node.jacobian = new double[chart.axes().length][];
      for (int f = 0; f < node.jacobian.length; f++, at += 2) {
        node.jacobian[f] = Vectors.minus(images[at], images[at + 1]);
        Vectors.scale(node.jacobian[f], 0.5 / step);
      }
    }
  }

  @Override
  public Tension tension(Node[] nodes) {
    int size = nodes[0].image.length;
    double[][] gradient = new double[nodes.length - 2][];
    double[] byStart = new double[size];
    double[] byEnd = new double[size];
    double sum = 0;
    for (int k = 0; k + 1 < nodes.length; k++) {
      double[] pull = byEnd.clone();
      sum += metric.squaredDistance(nodes[k].image, nodes[k + 1].image);
      metric.gradient(nodes[k].image, nodes[k + 1].image, byStart, byEnd);
      if (k > 0) {
        Vectors.add(pull, 1, byStart);
        gradient[k - 1] = Vectors.coordinates(nodes[k].jacobian, pull);
        Vectors.scale(gradient[k - 1], 0.5);
      }
    }
    return new Tension(sum / 2, gradient);
  }

  @Override
  public BlockTridiagonal hessian(Node[] nodes) {
    int count = nodes.length - 2;
    double[][][] diagonal = new double[count][][];
    double[][][] upper = new double[count - 1][][];
    double[][] here = pushedBasis(nodes[1]);
    double[][] first = lowered(nodes[0], nodes[1], here);
    diagonal[0] = products(here, first, 1);
    for (int k = 0; k < count; k++) {
      // Each segment adds its own positive semidefinite term, with G taken at its middle.
      double[][] lowered = lowered(nodes[k + 1], nodes[k + 2], here);
      double[][] own = products(here, lowered, 1);
      double trace = 0;
      for (int i = 0; i < own.length; i++) {
        Vectors.add(diagonal[k][i], 1, own[i]);
        trace += diagonal[k][i][i];
      }
      for (int i = 0; i < own.length; i++) {
        diagonal[k][i][i] += RIDGE * trace + Double.MIN_NORMAL;
      }
      if (k + 1 < count) {
        here = pushedBasis(nodes[k + 2]);
        upper[k] = products(lowered, here, -1);
        diagonal[k + 1] = products(here, lowered(nodes[k + 1], nodes[k + 2], here), 1);
      }
    }
    return new BlockTridiagonal(diagonal, upper);
  }

  private static double[][] pushedBasis(Node node) {
    double[][] pushed = Vectors.zeros(node.tube.basis.length, node.image.length);
    for (int i = 0; i < pushed.length; i++) {
      Vectors.addRows(pushed[i], 1, node.tube.basis[i], node.jacobian);
    }
    return pushed;
  }

  private double[][] lowered(Node start, Node end, double[][] vectors) {
    double[] middle = Vectors.between(start.image, end.image, 0.5);
    double[][] lowered = new double[vectors.length][];
    for (int i = 0; i < lowered.length; i++) {
      lowered[i] = metric.tensorTimes(middle, vectors[i]);
    }
    return lowered;
  }

  private static double[][] products(double[][] rows, double[][] columns, double sign) {
    double[][] products = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      products[i] = Vectors.coordinates(columns, rows[i]);
      Vectors.scale(products[i], sign);
    }
    return products;
  }
}
