package geodesic.internal.operators;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;

/**
 * The tangent space at a place in normalised coordinates. Tangent vectors are coordinates in its
 * basis.
 */
final class TangentSpace {
  /** A tangent's image that is shorter than this is mostly noise, and is not trusted by itself. */
  private static final double FIRM = 0.3;

  /** The tangent of the greatest angle by which a direction may turn from one place to the next. */
  private static final double SHARPEST = 0.6;

  final double[] position;
  final double[] residual;

  /** Orthonormal in normalised coordinates. */
  final double[][] tangents;

  /** The position's image, in which the metric measures; see {@link MetricTensor#measure}. */
  double[] image = {};

  /** The image's derivative along each tangent. */
  double[][] imageTangents = {};

  TangentSpace(double[] position, double[] residual, double[][] tangents) {
    this.position = position;
    this.residual = residual;
    this.tangents = tangents;
  }

  /**
   * The tangent spaces at some positions, each from the tangents of a nearby one. All must have
   * equally many.
   *
   * <p>The projection's derivative maps the old tangents onto the new ones. That takes no more
   * probes than the manifold has dimensions. It also turns the tangents smoothly in thick data,
   * whose spectrum has no gap, so that choosing the leading directions anew would swap them.
   */
  static TangentSpace[] following(Manifold manifold, double[][] positions, double[][][] nearby) {
    int dimension = manifold.dimension();
    double[][] residuals = Vectors.zeros(positions.length, dimension);
    double[][][] tangents = nearby;
    if (nearby[0].length == dimension) {
      manifold.residuals(positions, residuals);
    } else {
      tangents = TangentFrame.images(manifold, positions, nearby, residuals);
      for (int i = 0; i < positions.length; i++) {
        straighten(tangents[i], nearby[i]);
      }
    }
    TangentSpace[] spaces = new TangentSpace[positions.length];
    for (int i = 0; i < spaces.length; i++) {
      spaces[i] = new TangentSpace(positions[i].clone(), residuals[i], tangents[i]);
    }
    return spaces;
  }

  /**
   * Makes the images of old tangents orthonormal. Where the data hardly extends along a tangent,
   * its image is mostly noise. The old direction is then added, until the image is long enough and
   * turns little enough.
   */
  private static void straighten(double[][] images, double[][] old) {
    for (int i = 0; i < images.length; i++) {
      double[] image = images[i];
      double[] before = old[i].clone();
      for (int j = 0; j < i; j++) {
        Vectors.add(image, -Vectors.dot(image, images[j]), images[j]);
        Vectors.add(before, -Vectors.dot(before, images[j]), images[j]);
      }
      before = Vectors.unit(before);
      double kept = Vectors.dot(image, before);
      double turned = Vectors.distance(image, Vectors.plus(new double[image.length], kept, before));
      Vectors.add(image, Math.max(0, Math.max(FIRM, turned / SHARPEST) - kept), before);
      Vectors.scale(image, 1 / Vectors.norm(image));
    }
  }

  int rank() {
    return tangents.length;
  }

  /** The coordinates of a vector's part along the manifold. */
  double[] along(double[] vector) {
    return Vectors.coordinates(tangents, vector);
  }

  /** A vector's part across the manifold. */
  double[] across(double[] vector) {
    double[] rest = vector.clone();
    Vectors.addRows(rest, -1, along(vector), tangents);
    return rest;
  }

  /** The vector in normalised coordinates that has these coordinates. */
  double[] vector(double[] coordinates) {
    double[] vector = new double[position.length];
    Vectors.addRows(vector, 1, coordinates, tangents);
    return vector;
  }
}
