package geodesic.metric;

/**
 * The paper's psi, which maps latent points to images as flat arrays. It must always give the same
 * image for the same point.
 */
@FunctionalInterface
public interface Decoder {
  /** One image for each point, all of one length. Calls come from several threads at once. */
  double[][] decode(double[][] points);
}
