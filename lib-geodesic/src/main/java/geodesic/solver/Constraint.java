package geodesic.solver;

/** Where a path may go in data that has a thickness. On thin data the two agree. */
public enum Constraint {
  /** Along the middle of the data, where it is densest. */
  RIDGE,
  /** Anywhere that there is data. Paths are shorter, and cut along the inside of bends. */
  SUPPORT
}
