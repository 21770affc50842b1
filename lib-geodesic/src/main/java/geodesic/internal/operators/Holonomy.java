package geodesic.internal.operators;

import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.operators.SchildsLadder.Climb;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sectional curvature, as the angle by which a vector turns when it is carried around a small loop,
 * over the loop's area. That needs no second derivative of the manifold or of the decoder.
 */
record Holonomy(SchildsLadder ladder) {
  private static final int CORNERS = 12;

  /** The loop's radius in sigma. A network's ripples call for a wide one. */
  private static final double RADIUS = 0.5;

  private static final double LEARNED_RADIUS = 3;

  /** Two vectors at a smaller angle than this, in radians, span no plane. */
  private static final double PARALLEL = 1e-6;

  /** The loop's two half-axes in normalised coordinates, and its area under the metric. */
  private record Loop(int index, double[] first, double[] second, double area) {}

  /** The curvatures at measured feet, in the planes of vectors in the user's units; or NaN. */
  double[] curvatures(ProjectedPoint[] feet, double[][] firsts, double[][] seconds) {
    List<Loop> loops = new ArrayList<>();
    List<Climb> climbs = new ArrayList<>();
    MetricTensor gauge = ladder.gauge();
    DataSupport terrain = ladder.terrain();
    double radius = terrain.sigma * (terrain.isLearned() ? LEARNED_RADIUS : RADIUS);
    for (int i = 0; i < feet.length; i++) {
      if (!feet[i].isUsable()) {
        continue;
      }
      TangentSpace site = feet[i].site();
      double[] u = feet[i].coordinates(firsts[i]);
      double[] v = feet[i].coordinates(seconds[i]);
      if (isAlong(feet[i], u, firsts[i])
          && isAlong(feet[i], v, seconds[i])
          && makeOrthonormal(gauge.tensor(site), u, v)) {
        double size = radius / Math.max(Vectors.norm(u), Vectors.norm(v));
        Vectors.scale(u, size);
        Vectors.scale(v, size);
        double area = CORNERS / 2.0 * Math.sin(2 * Math.PI / CORNERS) * size * size;
        Loop loop = new Loop(i, site.vector(u), site.vector(v), area);
        loops.add(loop);
        climbs.add(new Climb(site, u, nodes(site, loop)));
      }
    }
    ladder.climb(climbs);
    double[] curvatures = new double[feet.length];
    Arrays.fill(curvatures, Double.NaN);
    for (int n = 0; n < loops.size(); n++) {
      Loop loop = loops.get(n);
      TangentSpace site = feet[loop.index].site();
      double[] turned =
          gauge.momentum(site, site.along(climbs.get(n).site.vector(climbs.get(n).vector)));
      double angle =
          Math.atan2(
              Vectors.dot(turned, site.along(loop.second)),
              Vectors.dot(turned, site.along(loop.first)));
      curvatures[loop.index] = angle / loop.area / Math.pow(gauge.inUserUnits(1), 2);
    }
    return curvatures;
  }

  private static boolean isAlong(ProjectedPoint foot, double[] coordinates, double[] vector) {
    return Vectors.norm(coordinates) * foot.normalisation().scale()
        > PARALLEL * Vectors.norm(vector);
  }

  /** Returns whether the two vectors span a plane. */
  private static boolean makeOrthonormal(double[][] tensor, double[] u, double[] v) {
    Vectors.scale(u, 1 / Math.sqrt(Matrices.product(u, tensor, u)));
    Vectors.scale(v, 1 / Math.sqrt(Matrices.product(v, tensor, v)));
    Vectors.add(v, -Matrices.product(u, tensor, v), u);
    double sine = Math.sqrt(Matrices.product(v, tensor, v));
    Vectors.scale(v, 1 / sine);
    return sine > PARALLEL;
  }

  /** Out from the centre, once around, and back. The ladder puts the nodes on the manifold. */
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
