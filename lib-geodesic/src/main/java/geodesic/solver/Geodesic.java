package geodesic.solver;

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
  private final int segmentsNeeded;
  private final @Nullable String message;
  private boolean hasShortcuts;

  Geodesic(
      Status status,
      double[][] path,
      double length,
      double energy,
      double residual,
      int iterations,
      int segmentsNeeded,
      @Nullable String message) {
    this.status = status;
    this.path = path;
    this.length = length;
    this.energy = energy;
    this.residual = residual;
    this.iterations = iterations;
    this.segmentsNeeded = segmentsNeeded;
    this.message = message;
  }

  static Geodesic without(Status status, String message) {
    return new Geodesic(status, new double[0][], Double.NaN, Double.NaN, Double.NaN, 0, 0, message);
  }

  /** This result, marked as needing more segments to follow the metric. */
  Geodesic withShortcuts() {
    String note = message == null && path.length > 0 ? SHORTCUTS : message;
    Geodesic marked =
        new Geodesic(status, path, length, energy, residual, iterations, segmentsNeeded, note);
    marked.hasShortcuts = path.length > 0;
    return marked;
  }

  Geodesic notConverged(String why) {
    return new Geodesic(
        Status.NOT_CONVERGED, path, length, energy, residual, iterations, segmentsNeeded, why);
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
    return segmentsNeeded;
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
