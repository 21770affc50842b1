package geodesic.internal.solve.pipeline;

/**
 * Two points on the data that a path is to join.
 *
 * @param source the first, in the user's coordinates
 * @param target the second, in the user's coordinates
 * @param from the source as it was located
 * @param to the target as it was located
 */
public record Pair<E extends End>(double[] source, double[] target, E from, E to) {
  /** Whether the ends lie in separate pieces of the data. */
  public boolean crossesGap() {
    return from.piece() != to.piece();
  }
}
