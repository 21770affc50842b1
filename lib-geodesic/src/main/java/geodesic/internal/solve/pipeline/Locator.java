package geodesic.internal.solve.pipeline;

/** The first step of a {@link Pipeline}: finds where points lie on the data. */
public interface Locator<E extends End> {
  /** Locates finite points, which are given in the user's coordinates. */
  E[] locate(double[][] points);
}
