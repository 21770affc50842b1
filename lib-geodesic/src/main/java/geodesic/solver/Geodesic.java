package geodesic.solver;

import geodesic.BadInputException;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The result for one pair, in the user's units. Without a path, its numbers are NaN. */
public final class Geodesic {
  private static final String SHORTCUTS =
      "the metric changes too much within a segment, so more segments may find a shorter path";

  private final Status status;
  private final double[][] path;
  private final double length;
  private final double energy;
  private final double residual;
  private final int iterations;
  private final Polyline curve;
  private final @Nullable String message;
  private boolean hasShortcuts;

  Geodesic(
      Status status,
      double[][] path,
      Polyline curve,
      double length,
      double energy,
      double residual,
      int iterations,
      @Nullable String message) {
    this.status = status;
    this.path = path;
    this.length = length;
    this.energy = energy;
    this.residual = residual;
    this.iterations = iterations;
    this.curve = curve;
    this.message = message;
  }

  static Geodesic without(Status status, String message) {
    Polyline none = new Polyline(new double[0][], new double[0]);
    return new Geodesic(
        status, none.points(), none, Double.NaN, Double.NaN, Double.NaN, 0, message);
  }

  /** This result, marked as needing more segments to follow the metric. */
  Geodesic withShortcuts() {
    String note = message == null && path.length > 0 ? SHORTCUTS : message;
    Geodesic marked = new Geodesic(status, path, curve, length, energy, residual, iterations, note);
    marked.hasShortcuts = path.length > 0;
    return marked;
  }

  /** This result with another length, and the energy of a path of that length at even speed. */
  Geodesic withLength(double distance) {
    return new Geodesic(
        status, path, curve, distance, distance * distance, residual, iterations, message);
  }

  /** This result, unless it converged and the middles of its chords are not all on the data. */
  Geodesic withChordsChecked(Predicate<double[][]> areOnData) {
    if (status != Status.CONVERGED) {
      return this;
    }
    double[][] middles = new double[path.length - 1][];
    Arrays.setAll(middles, k -> Vectors.between(path[k], path[k + 1], 0.5));
    return areOnData.test(middles)
        ? this
        : notConverged(
            "the length and the nodes are right, but with so few segments the lines between the"
                + " nodes leave the data; use "
                + segmentsNeeded());
  }

  Geodesic notConverged(String why) {
    return new Geodesic(
        Status.NOT_CONVERGED, path, curve, length, energy, residual, iterations, why);
  }

  boolean hasShortcuts() {
    return hasShortcuts;
  }

  /** How the pair came out. */
  public Status status() {
    return status;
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
    if (path.length == 0 || !(t >= 0 && t <= 1)) {
      throw new BadInputException(
          path.length == 0 ? "There is no path: " + this : "t must be from 0 to 1, not " + t + ".");
    }
    return t == 0 || t == 1
        ? path[t == 0 ? 0 : path.length - 1].clone()
        : curve.smoothlyAt(t * curve.length());
  }

  /** The best estimate of the geodesic distance: a little more than the sum of the chords. */
  public double length() {
    return length;
  }

  /** The paper's discrete path energy: K times the sum of W over the segments. */
  public double energy() {
    return energy;
  }

  /** The greatest distance by which a node missed its constraint when it was last measured. */
  public double residual() {
    return residual;
  }

  /** The solver's steps, over all the starts that it tried. */
  public int iterations() {
    return iterations;
  }

  /** How many segments the solver needed for their chords to stay on the data. */
  public int segmentsNeeded() {
    return Math.max(0, curve.points().length - 1);
  }

  /** What went wrong or deserves care, if anything. */
  public @Nullable String message() {
    return message;
  }

  @Override
  public String toString() {
    return status.label() + ", length " + length + (message == null ? "" : ": " + message);
  }
}
