package geodesic.internal.shells;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.shells.Topology.Hinge;
import java.util.Arrays;

/**
 * The elastic energy of deforming one {@linkplain Shape#form form} of a mesh into another: the W of
 * Heeren, Rumpf, Schröder, Wardetzky and Wirth, Exploring the Geometry of the Space of Shells.
 *
 * <p>A triangle of area a, whose Cauchy-Green tensor is C, has the membrane energy a (tr C / 2 +
 * det C / 4 - 3/4 log det C - 5/4), which has both Lamé constants at 1 and is infinite if it
 * collapses. A hinge of length l has the bending energy (thickness * change of angle * l)^2 / d,
 * where d is a third of its two triangles' area. Both ways are averaged, which makes distances
 * symmetric and cancels their error of first order in the step.
 *
 * <p>For squared sides p and q, let D(p, q) = (sum of p)(sum of q) - 2 p.q. Then D(q, q) is 16 a^2
 * by Heron's formula, tr C = 2 D(p, q) / D(q, q), and det C = D(p, p) / D(q, q).
 */
record ShellEnergy(Topology mesh, double thickness) {
  /** Returns W, and adds its derivatives by the two forms. */
  double between(double[] a, double[] b, double[] byA, double[] byB) {
    int count = mesh.triangles().length;
    int edges = mesh.edges().length;
    double[] areasA = areas(a);
    double[] areasB = areas(b);
    double[] byAreasA = new double[count];
    double[] byAreasB = new double[count];
    double sum = 0;
    for (int h = 0; h < mesh.hinges().length; h++) {
      Hinge hinge = mesh.hinges()[h];
      double turn = turn(a[edges + h], b[edges + h]);
      double stiffness =
          bending(hinge, a, areasA, turn, byA, byAreasA)
              + bending(hinge, b, areasB, turn, byB, byAreasB);
      sum += stiffness * turn * turn;
      byA[edges + h] -= 2 * stiffness * turn;
      byB[edges + h] += 2 * stiffness * turn;
    }
    for (int t = 0; t < count; t++) {
      int[] sides = mesh.sides()[t];
      Vector3 q = squares(a, sides);
      Vector3 p = squares(b, sides);
      // Everything is expressed in the change, so that a small energy is not lost to cancellation.
      Vector3 change = p.minus(q);
      double heronA = 16 * areasA[t] * areasA[t];
      double heronB = 16 * areasB[t] * areasB[t];
      double shear = heron(change).dot(change);
      double growth = 2 * heron(q).dot(change) + shear;
      double logarithm = Math.log1p(growth / heronA);
      double there = (0.75 * growth - 0.5 * shear) / heronA - 0.75 * logarithm;
      double back = (-0.75 * growth - 0.5 * shear) / heronB + 0.75 * logarithm;
      sum += (areasA[t] * there + areasB[t] * back) / 2;
      addMembraneSlope(sides, q, p, areasA[t], areasB[t], byAreasA[t] + there / 2, byA);
      addMembraneSlope(sides, p, q, areasB[t], areasA[t], byAreasB[t] + back / 2, byB);
    }
    return Math.max(0, sum);
  }

  /** W alone. */
  double between(double[] a, double[] b) {
    return between(a, b, new double[a.length], new double[b.length]);
  }

  /** The change from one angle to another, the short way round. */
  private static double turn(double from, double to) {
    return to - from - 2 * Math.PI * Math.rint((to - from) / (2 * Math.PI));
  }

  /** Half a hinge's stiffness in one form. Adds the energy's derivatives through that stiffness. */
  private double bending(
      Hinge hinge, double[] form, double[] areas, double turn, double[] byForm, double[] byAreas) {
    double half = stiffness(hinge, form, areas) / 2;
    double byArea = -half * turn * turn / (areas[hinge.first()] + areas[hinge.second()]);
    byForm[hinge.edge()] += half * turn * turn / form[hinge.edge()];
    byAreas[hinge.first()] += byArea;
    byAreas[hinge.second()] += byArea;
    return half;
  }

  /**
   * Adds the membrane energy's derivative by a triangle's own squared sides q, where the other form
   * has p.
   *
   * @param own the triangle's area in this form
   * @param other its area in the other form
   * @param byArea the derivative through the triangle's area as a weight
   */
  private static void addMembraneSlope(
      int[] sides, Vector3 q, Vector3 p, double own, double other, double byArea, double[] byForm) {
    double heronOwn = 16 * own * own;
    double heronOther = 16 * other * other;
    double asRest = own / heronOwn * (1.5 - (2 * heron(q).dot(p) + heronOther / 2) / heronOwn);
    double asDeformed = other * (0.5 / heronOther - 1.5 / heronOwn);
    Vector3 slope =
        heron(q)
            .times((asRest + asDeformed) / 2 + byArea * own / heronOwn)
            .plus(heron(p).times((own / heronOwn + other / heronOther) / 2));
    byForm[sides[0]] += slope.x();
    byForm[sides[1]] += slope.y();
    byForm[sides[2]] += slope.z();
  }

  /** The factor of a hinge's squared change of angle. */
  double stiffness(Hinge hinge, double[] form, double[] areas) {
    double share = (areas[hinge.first()] + areas[hinge.second()]) / 3;
    return thickness * thickness * form[hinge.edge()] / share;
  }

  /**
   * The upper triangular Cholesky factor R for which a small change d of a triangle's squared sides
   * costs |Rd|^2.
   */
  double[][] membraneRoot(int triangle, double[] form, double area) {
    double[] n = heron(squares(form, mesh.sides()[triangle])).toArray();
    double heron = 16 * area * area;
    double[][] tensor = {new double[3], new double[3], new double[3]};
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        tensor[i][j] = area / heron * ((i == j ? 0.5 : -0.5) + 1.5 * n[i] * n[j] / heron);
      }
    }
    for (int i = 0; i < 3; i++) {
      Vectors.scale(tensor[i], 1 / Math.sqrt(tensor[i][i]));
      for (int j = i + 1; j < 3; j++) {
        Vectors.add(tensor[j], -tensor[i][j], tensor[i]);
      }
      Arrays.fill(tensor[i], 0, i, 0);
    }
    return tensor;
  }

  /** The change from one form to another, weighted so that its square is W to second order. */
  double[] strains(double[] rest, double[] form) {
    double[] areas = areas(rest);
    double[] change = Vectors.minus(form, rest);
    double[] strains = new double[3 * areas.length + mesh.hinges().length];
    for (int t = 0; t < areas.length; t++) {
      double[] sides = squares(change, mesh.sides()[t]).toArray();
      System.arraycopy(
          Vectors.coordinates(membraneRoot(t, rest, areas[t]), sides), 0, strains, 3 * t, 3);
    }
    for (int h = 0; h < mesh.hinges().length; h++) {
      strains[3 * areas.length + h] =
          Math.sqrt(stiffness(mesh.hinges()[h], rest, areas))
              * turn(0, change[mesh.edges().length + h]);
    }
    return strains;
  }

  /** The area of each triangle. */
  double[] areas(double[] form) {
    double[] areas = new double[mesh.sides().length];
    for (int t = 0; t < areas.length; t++) {
      Vector3 q = squares(form, mesh.sides()[t]);
      areas[t] = Math.sqrt(heron(q).dot(q)) / 4;
    }
    return areas;
  }

  private static Vector3 squares(double[] form, int[] sides) {
    return new Vector3(form[sides[0]], form[sides[1]], form[sides[2]]);
  }

  /** The vector whose product with p is D(p, q). */
  private static Vector3 heron(Vector3 q) {
    return new Vector3(q.y() + q.z() - q.x(), q.x() + q.z() - q.y(), q.x() + q.y() - q.z());
  }
}
