package geodesic.solver;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.path.PathResult;
import org.jspecify.annotations.Nullable;

/**
 * The result for one pair, in the user's units. Without a path, its numbers are NaN. If the model
 * scales its points, lengths are those of the scaled points.
 */
public final class Geodesic {
  private final PathResult result;
  private final Scaling scaling;
  private final double[][] path;

  /** The result that was found for scaled points, between the user's own ends. */
  Geodesic(PathResult result, Scaling scaling, double[] source, double[] target) {
    this.result = result;
    this.scaling = scaling;
    path = scaling.restore(result.path());
    if (path.length > 0 && !scaling.isNone()) {
      path[0] = scaling.shown(source);
      path[path.length - 1] = scaling.shown(target);
    }
  }

  /** How the pair came out. */
  public Status status() {
    return result.status();
  }

  /** The K + 1 nodes, of which the first and last are exactly the ends; or none. Not a copy. */
  public double[][] path() {
    return path;
  }

  /**
   * The point at a share of the length from the source. It lies on the curve through all the nodes
   * that were solved for, and not on a chord of {@link #path}.
   *
   * @throws BadInputException if there is no path, or t is not from 0 to 1
   */
  public double[] at(double t) {
    if (path.length == 0) {
      throw new BadInputException("There is no path: " + this);
    }
    if (!(t >= 0 && t <= 1)) {
      throw new BadInputException("t must be from 0 to 1, not " + t + ".");
    }
    if (t == 0) {
      return path[0].clone();
    }
    if (t == 1) {
      return path[path.length - 1].clone();
    }
    return scaling.restore(result.curve().smoothlyAt(t * result.curve().length()));
  }

  /** The best estimate of the geodesic distance: a little more than the sum of the chords. */
  public double length() {
    return result.length();
  }

  /** The paper's discrete path energy: K times the sum of W over the segments. */
  public double energy() {
    return result.energy();
  }

  /** The greatest distance by which a node missed its constraint when it was last measured. */
  public double residual() {
    return result.residual();
  }

  /** The solver's steps, over all the starts that it tried. */
  public int iterations() {
    return result.iterations();
  }

  /** How many segments the solver needed for their chords to stay on the data. */
  public int segmentsNeeded() {
    return result.segmentsNeeded();
  }

  /** What went wrong or deserves care, if anything. */
  public @Nullable String message() {
    return result.message();
  }

  @Override
  public String toString() {
    return status().label() + ", length " + length() + (message() == null ? "" : ": " + message());
  }
}
