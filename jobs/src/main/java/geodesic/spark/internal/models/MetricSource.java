package geodesic.spark.internal.models;

import geodesic.BadInputException;
import geodesic.internal.energy.DelegatingMetric;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.shells.ShellMetric;
import geodesic.metric.Decoder;
import geodesic.metric.Metric;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.meshes.Mesh;
import geodesic.spark.internal.meshes.MeshText;
import geodesic.spark.internal.models.MetricOptions.Kind;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** A metric's options and files, read without Spark. */
public final class MetricSource implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final String AWAITED = "this run";

  private final MetricOptions options;
  private final DecoderSource decoder;
  private final @Nullable Mesh mesh;
  final UserClasses classes;

  private MetricSource(
      MetricOptions options, DecoderSource decoder, @Nullable Mesh mesh, UserClasses classes) {
    this.options = options;
    this.decoder = decoder;
    this.mesh = mesh;
    this.classes = classes;
  }

  /** The metric that needs no files. */
  public static MetricSource euclidean() {
    return withoutFiles(MetricOptions.defaults());
  }

  /** The diffusion metric. */
  public static MetricSource diffusion() {
    return withoutFiles(
        new MetricOptions(
            "diffusion", null, null, List.of(), null, null, null, null, null, List.of()));
  }

  private static MetricSource withoutFiles(MetricOptions options) {
    return new MetricSource(
        options, new DecoderSource.Identity(), null, new UserClasses(new byte[0][], ""));
  }

  /**
   * Reads the decoder and the jars.
   *
   * @throws BadInputException if the options do not go together, or a file or class is unusable
   */
  public static MetricSource read(Configuration hadoop, MetricOptions options) {
    UserClasses classes = UserClasses.read(hadoop, options.jars());
    if (options.kind() == Kind.OWN) {
      own(classes, options);
    }
    options.check();
    return new MetricSource(
        options, DecoderSource.read(hadoop, options), mesh(hadoop, options), classes);
  }

  private static @Nullable Mesh mesh(Configuration hadoop, MetricOptions options) {
    if (options.mesh() == null) {
      return null;
    }
    Mesh mesh = Mesh.read(MeshText.one(hadoop, options.mesh()));
    // What is wrong with the mesh or its thickness is refused now.
    mesh.metric(options.thickness());
    return mesh;
  }

  /** Like {@link #read}, where a metric that lacks its decoder is to get one by {@link #with}. */
  public static MetricSource awaitingDecoder(Configuration hadoop, MetricOptions options) {
    if (options.decoder() != null
        || options.kind().ignoresDecoder()
        || options.kind() == Kind.OWN) {
      return read(hadoop, options);
    }
    MetricOptions named =
        new MetricOptions(
            options.metric(),
            AWAITED,
            options.decoderOutput(),
            options.decoderShape(),
            options.components(),
            options.variance(),
            options.concentration(),
            options.spreadOutput(),
            options.spreadForm(),
            options.jars(),
            options.mesh(),
            options.thickness());
    named.check();
    DecoderSource.requireFor(new DecoderSource.Identity(), named);
    return new MetricSource(
        named,
        new DecoderSource.Identity(),
        mesh(hadoop, named),
        UserClasses.read(hadoop, named.jars()));
  }

  /** With an autoencoder as the decoder, if one is awaited. */
  public MetricSource with(AutoencoderModel model) {
    return AWAITED.equals(options.decoder())
        ? new MetricSource(options, new DecoderSource.Trained(model), mesh, classes)
        : this;
  }

  /** Refuses a decoder or a class that does not work on points with so many coordinates. */
  public void check(int dimension) {
    Decoding.Fitted fitted = fit(dimension);
    Metric metric = create(fitted, Scaling.NONE);
    if (options.kind() != Kind.OWN) {
      metric.decode(new double[1][dimension]);
    }
  }

  Decoding.Fitted fit(int dimension) {
    return options.kind().ignoresDecoder()
        ? new Decoding.Fitted(
            points -> points,
            List.of(dimension),
            false,
            options.decoder() == null
                ? List.of()
                : List.of("--metric " + options.kind().label() + " does not use the decoder."))
        : Decoding.fit(decoder, options, dimension);
  }

  Metric create(Decoding.Fitted fitted, Scaling scaling) {
    Decoder images = fitted.decoder();
    int components = options.componentsOrDefault();
    return switch (options.kind()) {
      case EUCLIDEAN -> Metric.euclidean();
      case DIFFUSION -> Metric.diffusion();
      // A PCA's components are orthonormal, so decoding changes no distance of unscaled points.
      case PULLBACK ->
          decoder instanceof DecoderSource.Network
                  || decoder instanceof DecoderSource.Trained
                  || !scaling.isNone()
              ? Metric.pullback(images)
              : Metric.euclidean();
      case SPHERICAL -> Metric.spherical(images, components);
      case ROTATIONS -> Metric.rotations(images, components);
      case SHELLS -> {
        ShellMetric shells = Objects.requireNonNull(mesh).metric(options.thickness());
        yield decoder instanceof DecoderSource.Identity ? shells : shells.through(images);
      }
      case KL ->
          fitted.hasSpread()
              ? Metric.gaussianKl(images)
              : Metric.gaussianKl(images, Objects.requireNonNullElse(options.variance(), 1.0));
      case KL_VMF -> Metric.vonMisesFisherKl(images, components);
      case OWN -> new Decoded(images, own(classes, options));
    };
  }

  /** Refuses a metric that is finite at none of some points of the data. */
  static void requireFinite(Metric guarded, double[][] points) {
    for (double[] point : points) {
      double[] image = guarded.decode(new double[][] {point})[0];
      if (Double.isFinite(guarded.squaredDistance(image, image))) {
        return;
      }
    }
    throw new BadInputException(
        "The metric is not finite at any of the %d points that were tried%s."
            .formatted(points.length, GuardedMetric.cause(guarded)));
  }

  /** Whether it has a decoder, or else looks at the points in the user's units itself. */
  public boolean decodes() {
    return options.decoder() != null || !options.kind().ignoresDecoder();
  }

  boolean isEuclidean() {
    return options.kind() == Kind.EUCLIDEAN;
  }

  Map<String, String> fingerprints() {
    Map<String, String> fingerprints = new HashMap<>(decoder.fingerprints());
    fingerprints.putAll(classes.fingerprints());
    if (mesh != null) {
      fingerprints.put("mesh-sha256", DigestUtils.sha256Hex(mesh.obj()));
    }
    return fingerprints;
  }

  private static Metric own(UserClasses classes, MetricOptions options) {
    String name = Objects.requireNonNull(options.metric());
    return (Metric) classes.create(name, "--metric", MetricOptions.NAMES, List.of(Metric.class));
  }

  /** A user's metric, whose points are the images of {@code --decoder}. */
  private record Decoded(Decoder decoder, Metric metric) implements DelegatingMetric {
    @Override
    public double[][] decode(double[][] points) {
      return metric.decode(decoder.decode(points));
    }
  }
}
