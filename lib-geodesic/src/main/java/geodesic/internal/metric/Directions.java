package geodesic.internal.metric;

import geodesic.BadInputException;

/**
 * Arithmetic on the vectors that lie side by side in an image. Each is identified by the index of
 * its first component.
 *
 * @param size the components of each
 */
record Directions(int size) {
  Directions {
    if (size < 2) {
      throw new BadInputException("A unit vector needs 2 or more components, not " + size + ".");
    }
  }

  double dot(double[] a, double[] b, int at) {
    double sum = 0;
    for (int i = at; i < at + size; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  double norm(double[] a, int at) {
    return Math.sqrt(dot(a, a, at));
  }

  /** The squared distance between the direction of a and that of b, which has the given sign. */
  double squaredChord(double[] a, double[] b, int at, double sign) {
    double perA = 1 / norm(a, at);
    double perB = sign / norm(b, at);
    double sum = 0;
    for (int i = at; i < at + size; i++) {
      double gap = a[i] * perA - b[i] * perB;
      sum += gap * gap;
    }
    return sum;
  }

  /** Writes the derivative by a of the cosine between a and b, times a factor. */
  void cosineSlope(double[] a, double[] b, int at, double factor, double[] slope) {
    double squared = dot(a, a, at);
    double along = dot(a, b, at) / squared;
    double scale = factor / Math.sqrt(squared * dot(b, b, at));
    for (int i = at; i < at + size; i++) {
      slope[i] = scale * (b[i] - along * a[i]);
    }
  }

  /** Writes the round sphere's metric tensor at the direction of a, times v and a factor. */
  void tensorTimes(double[] a, double[] v, int at, double factor, double[] product) {
    double squared = dot(a, a, at);
    double along = dot(a, v, at) / squared;
    for (int i = at; i < at + size; i++) {
      product[i] = factor * (v[i] - along * a[i]) / squared;
    }
  }

  /** A copy of an image whose first so many vectors have length 1. A zero vector becomes NaN. */
  double[] normalized(double[] image, int count) {
    double[] copy = image.clone();
    for (int at = 0; at < count * size; at += size) {
      double norm = norm(image, at);
      for (int i = at; i < at + size; i++) {
        copy[i] /= norm;
      }
    }
    return copy;
  }

  /** How many groups of a size an image holds. */
  static int count(double[] image, int size, String groups) {
    if (image.length == 0 || image.length % size != 0) {
      throw new BadInputException(
          "The decoder gives %d values, which do not divide into groups of %d (%s)."
              .formatted(image.length, size, groups));
    }
    return image.length / size;
  }
}
