package geodesic.internal.shells;

import geodesic.internal.shells.Topology.Hinge;

/**
 * A mesh at some vertex positions, with its <i>form</i>: the quantities that no rigid motion
 * changes.
 *
 * @param form the squared length of each edge, and then the dihedral angle of each hinge
 * @param angleSlopes for each hinge, the derivative of its angle by its four vertices
 */
record Shape(Topology mesh, double[] positions, double[] form, double[][] angleSlopes) {
  static Shape of(Topology mesh, double[] positions) {
    int edges = mesh.edges().length;
    double[] form = new double[edges + mesh.hinges().length];
    for (int e = 0; e < edges; e++) {
      Vector3 along = Vector3.between(positions, mesh.edges()[e][0], mesh.edges()[e][1]);
      form[e] = along.dot(along);
    }
    double[][] slopes = new double[mesh.hinges().length][];
    for (int h = 0; h < slopes.length; h++) {
      slopes[h] = new double[12];
      form[edges + h] = angle(positions, mesh.hinges()[h].vertices(), slopes[h]);
    }
    return new Shape(mesh, positions, form, slopes);
  }

  /** The angle between a hinge's two normals, which is 0 where it is flat, and its derivative. */
  private static double angle(double[] positions, int[] hinge, double[] slope) {
    Vector3 along = Vector3.between(positions, hinge[0], hinge[1]);
    Vector3 left = Vector3.between(positions, hinge[0], hinge[2]);
    Vector3 right = Vector3.between(positions, hinge[0], hinge[3]);
    Vector3 one = along.cross(left);
    Vector3 other = right.cross(along);
    double length = along.norm();
    addWing(slope, 2, one.times(-length / one.dot(one)), left.dot(along) / (length * length));
    addWing(
        slope, 3, other.times(-length / other.dot(other)), right.dot(along) / (length * length));
    return Math.atan2(one.cross(other).dot(along), one.dot(other) * length);
  }

  /**
   * Adds the angle's derivative by one far corner. The opposite of it is shared between the edge's
   * ends by the lever rule, at the foot of the corner's altitude.
   */
  private static void addWing(double[] slope, int corner, Vector3 lift, double foot) {
    lift.addTo(slope, corner, 1);
    lift.addTo(slope, 0, foot - 1);
    lift.addTo(slope, 1, -foot);
  }

  /** Turns a derivative by the form into one by the positions, by the chain rule. */
  double[] pullBack(double[] byForm) {
    double[] byPositions = new double[positions.length];
    int[][] edges = mesh.edges();
    for (int e = 0; e < edges.length; e++) {
      Vector3 along = Vector3.between(positions, edges[e][0], edges[e][1]);
      along.addTo(byPositions, edges[e][0], -2 * byForm[e]);
      along.addTo(byPositions, edges[e][1], 2 * byForm[e]);
    }
    Hinge[] hinges = mesh.hinges();
    for (int h = 0; h < hinges.length; h++) {
      for (int i = 0; i < 4; i++) {
        Vector3.at(angleSlopes[h], i)
            .addTo(byPositions, hinges[h].vertices()[i], byForm[edges.length + h]);
      }
    }
    return byPositions;
  }

  /** The most that a move of the vertices turns or stretches an edge, as a share of its length. */
  double greatestChange(double[] move) {
    double most = 0;
    for (int e = 0; e < mesh.edges().length; e++) {
      Vector3 change = Vector3.between(move, mesh.edges()[e][0], mesh.edges()[e][1]);
      most = Math.max(most, change.dot(change) / form[e]);
    }
    return Math.sqrt(most);
  }
}
