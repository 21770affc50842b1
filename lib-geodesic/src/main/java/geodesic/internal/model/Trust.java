package geodesic.internal.model;

/**
 * How far a model's network can be trusted, as measured on points that neither it nor the graph had
 * seen. Models have it from format 3 on.
 *
 * @param width how far a path may leave its route, in distances from a sample to its second
 *     neighbour. At 0 it passes through the samples.
 * @param isBlurred whether the network is too coarse to find the dense places, so that the route
 *     has to seek them
 * @param usualResidual the length of zeta that nine in ten unseen points stay under, in sigma
 * @param largestResidual the length of zeta beyond which a place is no part of the data, in sigma
 */
public record Trust(double width, boolean isBlurred, double usualResidual, double largestResidual) {
  /** The same with another width. */
  public Trust withWidth(double other) {
    return new Trust(other, isBlurred, usualResidual, largestResidual);
  }

  /** The same for a network that is too coarse to find the dense places. */
  public Trust blurred() {
    return new Trust(width, true, usualResidual, largestResidual);
  }
}
