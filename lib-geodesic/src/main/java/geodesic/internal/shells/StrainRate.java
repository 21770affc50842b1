package geodesic.internal.shells;

import geodesic.internal.linalg.Vectors;

/**
 * The sparse matrix B that takes a velocity of a shape's vertices to its weighted rates of stretch
 * and bend. The metric tensor is G = B'B. Rates, unlike velocities, stay comparable from one shape
 * to the next while the mesh's parts turn.
 *
 * @param stencils for each row, its vertices
 * @param rows for each row, three values for each of those
 */
record StrainRate(int coordinates, int[][] stencils, double[][] rows) {
  /** Three rows for each triangle, and one for each hinge. */
  static StrainRate of(ShellEnergy energy, Shape shape) {
    Topology mesh = shape.mesh();
    int membrane = 3 * mesh.triangles().length;
    int[][] stencils = new int[membrane + mesh.hinges().length][];
    double[][] rows = new double[stencils.length][];
    double[] areas = energy.areas(shape.form());
    for (int t = 0; t < areas.length; t++) {
      int[] corners = mesh.triangles()[t];
      double[][] root = energy.membraneRoot(t, shape.form(), areas[t]);
      for (int i = 0; i < 3; i++) {
        double[] row = new double[9];
        for (int side = i; side < 3; side++) {
          int from = (side + 1) % 3;
          int to = (side + 2) % 3;
          Vector3 along = Vector3.between(shape.positions(), corners[from], corners[to]);
          along.addTo(row, from, -2 * root[i][side]);
          along.addTo(row, to, 2 * root[i][side]);
        }
        stencils[3 * t + i] = corners;
        rows[3 * t + i] = row;
      }
    }
    for (int h = 0; h < mesh.hinges().length; h++) {
      stencils[membrane + h] = mesh.hinges()[h].vertices();
      rows[membrane + h] = shape.angleSlopes()[h].clone();
      double stiffness = energy.stiffness(mesh.hinges()[h], shape.form(), areas);
      Vectors.scale(rows[membrane + h], Math.sqrt(stiffness));
    }
    return new StrainRate(shape.positions().length, stencils, rows);
  }

  /** B times a velocity. The result's length is the velocity's under the metric. */
  double[] times(double[] velocity) {
    double[] rates = new double[rows.length];
    for (int r = 0; r < rows.length; r++) {
      double sum = 0;
      for (int i = 0; i < stencils[r].length; i++) {
        sum += Vector3.at(rows[r], i).dot(Vector3.at(velocity, stencils[r][i]));
      }
      rates[r] = sum;
    }
    return rates;
  }

  /** B' times some rates. */
  double[] transposeTimes(double[] rates) {
    double[] force = new double[coordinates];
    for (int r = 0; r < rows.length; r++) {
      for (int i = 0; i < stencils[r].length; i++) {
        Vector3.at(rows[r], i).addTo(force, stencils[r][i], rates[r]);
      }
    }
    return force;
  }

  /** G times a velocity. */
  double[] momentum(double[] velocity) {
    return transposeTimes(times(velocity));
  }
}
