package geodesic.spark.internal.meshes;

/** Two triangles of area 1/2 on an edge of length 1. Folding them is a geodesic of a thin shell. */
public final class Hinge {
  /** The distance of a fold by one radian, at the default thickness. */
  public static final double PER_RADIAN = 0.02 * Math.sqrt(3);

  private Hinge() {}

  public static Mesh folded(double angle) {
    return new Mesh(
        "hinge",
        new double[] {0, 0, 0, 1, 0, 0, 0.5, 1, 0, 0.5, -Math.cos(angle), Math.sin(angle)},
        new int[][] {{0, 1, 2}, {1, 0, 3}});
  }

  /** The angle of a shape, without its sign, from the distance of the two tips. */
  public static double angle(double[] shape) {
    Mesh mesh = folded(0).at(shape);
    return 2 * Math.acos(mesh.vertex(2).distance(mesh.vertex(3)) / 2);
  }
}
