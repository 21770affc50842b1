package geodesic.internal.shells;

import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Spectrum;
import geodesic.internal.linalg.Vectors;
import org.ejml.data.DMatrixRMaj;

/**
 * A rotation of a shape about its centre, and a translation. Divided by a time, it is a rigid
 * velocity.
 */
public final class RigidMotion {
  /** The rotation vector, which points along the axis and is as long as the angle. */
  private final Vector3 turn;

  private final Vector3 shift;

  private RigidMotion(Vector3 turn, Vector3 shift) {
    this.turn = turn;
    this.shift = shift;
  }

  /** A shape, moved and turned to lie as near to another as it can. */
  public static double[] aligned(double[] shape, double[] other) {
    return fit(shape, other).apply(shape, 1);
  }

  /** The motion that takes one shape nearest to another, by Horn's quaternion method (1987). */
  static RigidMotion fit(double[] from, double[] to) {
    Vector3 start = Vector3.centre(from);
    Vector3 end = Vector3.centre(to);
    // The quadratic form of a unit quaternion that gives the sum of (turned a) . b.
    DMatrixRMaj gain = new DMatrixRMaj(4, 4);
    for (int v = 0; 3 * v < from.length; v++) {
      Vector3 a = Vector3.at(from, v).minus(start);
      Vector3 b = Vector3.at(to, v).minus(end);
      double[] cross = a.cross(b).toArray();
      double[] p = a.toArray();
      double[] q = b.toArray();
      // Horn's matrix has a.b in the corner, and -a.b added to the other diagonal entries. This
      // adds a.b to the whole diagonal, which leaves the eigenvectors as they are.
      gain.add(0, 0, 2 * a.dot(b));
      for (int i = 0; i < 3; i++) {
        gain.add(0, i + 1, cross[i]);
        gain.add(i + 1, 0, cross[i]);
        for (int j = 0; j < 3; j++) {
          gain.add(i + 1, j + 1, p[i] * q[j] + p[j] * q[i]);
        }
      }
    }
    double[] best = Spectrum.ofCovariance(new double[4], gain).axes()[0];
    Vector3 axis = new Vector3(best[1], best[2], best[3]).times(best[0] < 0 ? -1 : 1);
    double angle = 2 * Math.atan2(axis.norm(), Math.abs(best[0]));
    return new RigidMotion(angle == 0 ? axis : axis.times(angle / axis.norm()), end.minus(start));
  }

  /** The rigid velocity that is nearest to a velocity of a shape's vertices. */
  static RigidMotion partOf(double[] shape, double[] velocity) {
    Vector3 centre = Vector3.centre(shape);
    Vector3 momentum = Vector3.ZERO;
    double[][] inertia = Vectors.zeros(3, 3);
    for (int v = 0; 3 * v < shape.length; v++) {
      Vector3 arm = Vector3.at(shape, v).minus(centre);
      momentum = momentum.plus(arm.cross(Vector3.at(velocity, v)));
      for (int i = 0; i < 3; i++) {
        inertia[i][i] += arm.dot(arm);
      }
      arm.addTo(inertia[0], 0, -arm.x());
      arm.addTo(inertia[1], 0, -arm.y());
      arm.addTo(inertia[2], 0, -arm.z());
    }
    Vector3 turn = Vector3.at(Matrices.solve(inertia, momentum.toArray()), 0);
    return new RigidMotion(turn, Vector3.centre(velocity));
  }

  /** A velocity of a shape's vertices without its rigid part. */
  static double[] removed(double[] shape, double[] velocity) {
    return Vectors.minus(velocity, partOf(shape, velocity).velocity(shape));
  }

  /** The velocity of a shape's vertices as this motion begins. */
  double[] velocity(double[] shape) {
    Vector3 centre = Vector3.centre(shape);
    double[] velocity = new double[shape.length];
    for (int v = 0; 3 * v < shape.length; v++) {
      shift.plus(turn.cross(Vector3.at(shape, v).minus(centre))).addTo(velocity, v, 1);
    }
    return velocity;
  }

  /** A shape after a share of this motion, by Rodrigues' formula. */
  double[] apply(double[] shape, double share) {
    Vector3 centre = Vector3.centre(shape);
    double angle = turn.norm();
    Vector3 axis = angle == 0 ? turn : turn.times(1 / angle);
    double sine = Math.sin(share * angle);
    double versine = 1 - Math.cos(share * angle);
    double[] moved = shape.clone();
    for (int v = 0; 3 * v < shape.length; v++) {
      Vector3 aside = axis.cross(Vector3.at(shape, v).minus(centre));
      aside.addTo(moved, v, sine);
      axis.cross(aside).addTo(moved, v, versine);
      shift.addTo(moved, v, share);
    }
    return moved;
  }
}
