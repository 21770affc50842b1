package geodesic.spark.internal.models;

import geodesic.metric.Decoder;
import geodesic.spark.internal.djl.UserModel;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** What {@code --decoder} names, as the way from points back to data. It can be broadcast. */
public final class DataDecoder implements Decoder, Serializable {
  private static final long serialVersionUID = 1L;

  private final Decoding.Fitted fitted;

  /**
   * Loads a decoder in this JVM.
   *
   * @param output a network's output, by name or position; null prefers the mean
   * @param inputShape the shape in which a network takes a point; empty finds it by trial
   * @throws geodesic.BadInputException if it is unusable, or does not take such points
   */
  public DataDecoder(
      Configuration hadoop,
      String decoder,
      @Nullable String output,
      List<Integer> inputShape,
      int dimension) {
    this(hadoop, decoder, output, inputShape, List.of(dimension));
  }

  /** The same for points that were saved with a shape, which a network is offered first. */
  public DataDecoder(
      Configuration hadoop,
      String decoder,
      @Nullable String output,
      List<Integer> inputShape,
      List<Integer> pointShape) {
    MetricOptions options = options(decoder, output, inputShape);
    DecoderSource source = DecoderSource.read(hadoop, options);
    int dimension = pointShape.stream().reduce(1, Math::multiplyExact);
    if (source instanceof DecoderSource.Network network
        && inputShape.isEmpty()
        && pointShape.size() > 1
        && UserModel.takes(network.file(), pointShape)) {
      options = options(decoder, output, pointShape);
    }
    fitted = Decoding.fit(source, options, dimension);
  }

  /** The pullback metric takes a decoder's values as they come. */
  private static MetricOptions options(
      String decoder, @Nullable String output, List<Integer> inputShape) {
    return new MetricOptions(
        "pullback", decoder, output, inputShape, null, null, null, null, null, List.of());
  }

  @Override
  public double[][] decode(double[][] points) {
    return fitted.decoder().decode(points);
  }

  /** The shape of a decoded row before it was flattened. */
  public List<Integer> shape() {
    return fitted.shape();
  }

  /** Lines for the user on how a network was understood. */
  public List<String> notes() {
    return fitted.notes();
  }
}
