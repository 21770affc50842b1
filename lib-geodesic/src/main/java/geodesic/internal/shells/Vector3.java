package geodesic.internal.shells;

/** A point or a direction in space. */
record Vector3(double x, double y, double z) {
  static final Vector3 ZERO = new Vector3(0, 0, 0);

  /** One vertex of an array that holds x, y and z of each in turn. */
  static Vector3 at(double[] coordinates, int vertex) {
    return new Vector3(
        coordinates[3 * vertex], coordinates[3 * vertex + 1], coordinates[3 * vertex + 2]);
  }

  /** The way from one vertex to another. */
  static Vector3 between(double[] coordinates, int from, int to) {
    return at(coordinates, to).minus(at(coordinates, from));
  }

  /** The normal of three vertices, as long as twice their area. */
  static Vector3 normal(double[] coordinates, int a, int b, int c) {
    return between(coordinates, a, b).cross(between(coordinates, a, c));
  }

  /** The mean of all vertices. */
  static Vector3 centre(double[] coordinates) {
    Vector3 sum = ZERO;
    for (int v = 0; 3 * v < coordinates.length; v++) {
      sum = sum.plus(at(coordinates, v));
    }
    return sum.times(3.0 / coordinates.length);
  }

  /** Adds a multiple of this to one vertex of an array. */
  void addTo(double[] coordinates, int vertex, double factor) {
    coordinates[3 * vertex] += factor * x;
    coordinates[3 * vertex + 1] += factor * y;
    coordinates[3 * vertex + 2] += factor * z;
  }

  Vector3 plus(Vector3 other) {
    return new Vector3(x + other.x, y + other.y, z + other.z);
  }

  Vector3 minus(Vector3 other) {
    return new Vector3(x - other.x, y - other.y, z - other.z);
  }

  Vector3 times(double factor) {
    return new Vector3(factor * x, factor * y, factor * z);
  }

  double dot(Vector3 other) {
    return x * other.x + y * other.y + z * other.z;
  }

  Vector3 cross(Vector3 other) {
    return new Vector3(
        y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
  }

  double norm() {
    return Math.sqrt(dot(this));
  }

  double[] toArray() {
    return new double[] {x, y, z};
  }
}
