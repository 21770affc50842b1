package geodesic.internal.operators;

import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.operators.SchildsLadder.CarriedVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sectional curvature, as the angle by which a vector turns when it is carried around a small loop,
 * over the loop's area. That needs no second derivative of the manifold or of the decoder.
 */
record Holonomy(SchildsLadder ladder) {
  /**
   * The loop is a regular polygon with so many corners, whose area is within 5% of its circle's.
   */
  private static final int CORNERS = 12;

  /** The loop's radius in units of sigma. A small loop gives the curvature at the point itself. */
  private static final double RADIUS = 0.5;

  /** The loop's radius on a network, whose ripples a wide loop averages out. */
  private static final double LEARNED_RADIUS = 3;

  /** Two vectors at a smaller angle than this, in radians, span no plane. */
  private static final double PARALLEL = 1e-6;

  /** The loop's two half-axes in normalised coordinates, and its area under the metric. */
  private record Loop(int index, double[] first, double[] second, double area) {}

  /**
   * The curvatures at measured points, in the planes that pairs of vectors in the user's units
   * span. A value is NaN where there is no such plane.
   */
  double[] curvatures(ProjectedPoint[] projections, double[][] firsts, double[][] seconds) {
    List<Loop> loops = new ArrayList<>();
    List<CarriedVector> carriedVectors = new ArrayList<>();
    MetricTensor metricTensor = ladder.metricTensor();
    DataSupport support = ladder.support();
    double radius = support.sigma * (support.isLearned() ? LEARNED_RADIUS : RADIUS);
    for (int i = 0; i < projections.length; i++) {
      if (!projections[i].isUsable()) {
        continue;
      }
      TangentSpace space = projections[i].space();
      double[] u = projections[i].coordinates(firsts[i]);
      double[] v = projections[i].coordinates(seconds[i]);
      if (isAlong(projections[i], u, firsts[i])
          && isAlong(projections[i], v, seconds[i])
          && makeOrthonormal(metricTensor.at(space), u, v)) {
        double size = radius / Math.max(Vectors.norm(u), Vectors.norm(v));
        Vectors.scale(u, size);
        Vectors.scale(v, size);
        double area = CORNERS / 2.0 * Math.sin(2 * Math.PI / CORNERS) * size * size;
        Loop loop = new Loop(i, space.vector(u), space.vector(v), area);
        loops.add(loop);
        carriedVectors.add(new CarriedVector(space, u, nodes(space, loop)));
      }
    }
    ladder.carry(carriedVectors);
    double[] curvatures = new double[projections.length];
    Arrays.fill(curvatures, Double.NaN);
    for (int n = 0; n < loops.size(); n++) {
      Loop loop = loops.get(n);
      TangentSpace space = projections[loop.index].space();
      double[] turned =
          metricTensor.momentum(
              space, space.along(carriedVectors.get(n).space.vector(carriedVectors.get(n).vector)));
      double angle =
          Math.atan2(
              Vectors.dot(turned, space.along(loop.second)),
              Vectors.dot(turned, space.along(loop.first)));
      curvatures[loop.index] = angle / loop.area / Math.pow(metricTensor.inUserUnits(1), 2);
    }
    return curvatures;
  }

  private static boolean isAlong(ProjectedPoint projected, double[] coordinates, double[] vector) {
    return Vectors.norm(coordinates) * projected.normalisation().scale()
        > PARALLEL * Vectors.norm(vector);
  }

  /** Makes two vectors orthonormal under a metric tensor. Returns whether they span a plane. */
  private static boolean makeOrthonormal(double[][] tensor, double[] u, double[] v) {
    Vectors.scale(u, 1 / Math.sqrt(Matrices.product(u, tensor, u)));
    Vectors.scale(v, 1 / Math.sqrt(Matrices.product(v, tensor, v)));
    Vectors.add(v, -Matrices.product(u, tensor, v), u);
    double sine = Math.sqrt(Matrices.product(v, tensor, v));
    Vectors.scale(v, 1 / sine);
    return sine > PARALLEL;
  }

  /**
   * The loop's nodes: out from the centre, once around, and back. The ladder puts them on the
   * manifold.
   */
  private static double[][] nodes(TangentSpace centre, Loop loop) {
    double[][] nodes = new double[CORNERS + 3][];
    nodes[0] = centre.position;
    nodes[CORNERS + 2] = centre.position;
    for (int k = 0; k <= CORNERS; k++) {
      double angle = 2 * Math.PI * k / CORNERS;
      nodes[k + 1] = Vectors.plus(centre.position, Math.cos(angle), loop.first);
      Vectors.add(nodes[k + 1], Math.sin(angle), loop.second);
    }
    return nodes;
  }
}
