package geodesic.metric;

/** The paper's psi: maps latent points to flat images. It must give one point one image, always. */
@FunctionalInterface
public interface Decoder {
  /** One image for each point, all of one length. Calls come from several threads at once. */
  double[][] decode(double[][] points);
}
