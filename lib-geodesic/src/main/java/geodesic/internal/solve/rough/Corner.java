package geodesic.internal.solve.rough;

/**
 * A corner of a route: a sample, or one of the two ends.
 *
 * @param position in normalised coordinates
 * @param sample the nearest sample, whose spacing holds there
 */
public record Corner(float[] position, int sample) {}
