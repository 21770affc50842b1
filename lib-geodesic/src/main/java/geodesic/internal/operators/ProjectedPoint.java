package geodesic.internal.operators;

import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * A user's point and its projection onto the manifold, where the operators do their work.
 *
 * @param landmark the nearest landmark, or -1
 * @param fault what is wrong, as the end of a sentence about the point
 */
record ProjectedPoint(
    Normalisation normalisation,
    double[] point,
    TangentSpace space,
    int landmark,
    Status status,
    @Nullable String fault) {
  /** A point that has no projection. */
  static ProjectedPoint refused(
      Normalisation normalisation, double[] point, Status status, String fault) {
    TangentSpace nowhere = new TangentSpace(new double[0], new double[0], new double[0][]);
    return new ProjectedPoint(normalisation, point, nowhere, -1, status, fault);
  }

  /** Whether the point is near enough to the data to work with. */
  boolean isUsable() {
    return status == Status.CONVERGED || status == Status.NOT_CONVERGED;
  }

  /** The fault as a sentence about the point with this name. */
  @Nullable String message(String name) {
    return fault == null ? null : name + " " + fault;
  }

  /**
   * This point without its tangents, which saves memory if it is only ever the target of a
   * geodesic.
   */
  ProjectedPoint withoutTangents() {
    TangentSpace bare = new TangentSpace(space.position, new double[0], new double[0][]);
    return new ProjectedPoint(normalisation, point, bare, landmark, status, fault);
  }

  /** The projection in the user's coordinates. */
  double[] place() {
    return normalisation.toUser(space.position);
  }

  /** The tangent coordinates of a vector in the user's units. */
  double[] coordinates(double[] vector) {
    double[] coordinates = space.along(normalisation.components(vector));
    Vectors.scale(coordinates, 1 / normalisation.scale());
    return coordinates;
  }

  /** The vector in the user's units that has these tangent coordinates. */
  double[] vector(double[] coordinates) {
    return inUserUnits(space.vector(coordinates));
  }

  /** The vector in the user's units that has these normalised coordinates. */
  double[] inUserUnits(double[] normalised) {
    double[] vector = new double[point.length];
    normalisation.addComponents(vector, normalisation.scale(), normalised);
    return vector;
  }

  /**
   * The length of a user's vector across the manifold, with the axes that the normalisation
   * dropped.
   */
  double removed(double[] vector) {
    return Vectors.distance(vector, vector(coordinates(vector)));
  }
}
