package geodesic.internal.shells;

import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;

/** A rectangle of 1 by 1/2, as a grid of so many vertices along and across. */
record Sheet(int along, int across) {
  int[][] triangles() {
    List<int[]> triangles = new ArrayList<>();
    for (int v = 0; v < (along - 1) * across; v++) {
      if ((v + 1) % across != 0) {
        triangles.add(new int[] {v, v + across, v + 1});
        triangles.add(new int[] {v + 1, v + across, v + across + 1});
      }
    }
    return triangles.toArray(int[][]::new);
  }

  /** Rolled up, without any stretch, as a smooth sheet would be through so many radians. */
  double[] rolled(double angle) {
    return bent(i -> angle * ((i + 0.5) / (along - 1) - 0.5));
  }

  /** Folded by an angle of its own at each inner row of vertices. */
  double[] folded(double[] angles) {
    return bent(i -> Arrays.stream(angles).limit(i).sum());
  }

  private double[] bent(IntToDoubleFunction headings) {
    double[] positions = new double[3 * along * across];
    double x = 0;
    double z = 0;
    for (int i = 0; i < along; i++) {
      for (int j = 0; j < across; j++) {
        new Vector3(x, 0.5 * j / (across - 1), z).addTo(positions, i * across + j, 1);
      }
      double heading = headings.applyAsDouble(i);
      x += Math.cos(heading) / (along - 1);
      z += Math.sin(heading) / (along - 1);
    }
    return positions;
  }

  /** Rolled by some angle, with each vertex out of its place. */
  double[] crumpled(SplittableRandom random) {
    double[] positions = rolled(random.nextDouble(-2, 2));
    return Vectors.plus(positions, 0.1 / along, Vectors.gaussian(positions.length, random));
  }

  Metric metric(double thickness) {
    return Metric.shells(triangles(), rolled(0), thickness);
  }

  /** The distance that bending alone makes between two rollings whose angles differ by 1. */
  double bendingDistance(double thickness) {
    double step = 1.0 / (along - 1);
    double edge = 0.5 / (across - 1);
    double perHinge = Math.pow(thickness * step * edge, 2) / (step * edge / 3);
    return Math.sqrt((along - 2) * (across - 1) * perHinge);
  }

  /** The most that an edge of any shape differs from its length in the flat sheet, as a share. */
  double worstStretch(double[]... shapes) {
    double[] flat = rolled(0);
    double worst = 0;
    for (int[] corners : triangles()) {
      for (int i = 0; i < 3; i++) {
        double rest = Vector3.between(flat, corners[i], corners[(i + 1) % 3]).norm();
        for (double[] shape : shapes) {
          double length = Vector3.between(shape, corners[i], corners[(i + 1) % 3]).norm();
          worst = Math.max(worst, Math.abs(length / rest - 1));
        }
      }
    }
    return worst;
  }

  /** A shape after turns about all three axes, and a shift. */
  static double[] moved(double[] shape, SplittableRandom random) {
    double[] moved = shape.clone();
    for (int axis = 0; axis < 3; axis++) {
      double angle = random.nextDouble(2 * Math.PI);
      for (int v = 0; v < moved.length; v += 3) {
        double a = moved[v + axis];
        double b = moved[v + (axis + 1) % 3];
        moved[v + axis] = Math.cos(angle) * a - Math.sin(angle) * b;
        moved[v + (axis + 1) % 3] = Math.sin(angle) * a + Math.cos(angle) * b;
      }
    }
    double[] shift = Vectors.gaussian(3, random);
    Arrays.setAll(moved, f -> moved[f] + shift[f % 3]);
    return moved;
  }
}
