package geodesic.spark.internal.models;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The choice of a metric, as the command line gives it. Null stands for an option left out.
 *
 * @param metric one of {@link Kind}'s labels, or a class
 * @param decoder a network's file, a saved PCA's folder, or {@link #IDENTITY}
 * @param spreadOutput an output of the decoder, or {@link #SECOND_HALF}
 * @param jars where users' classes are found
 * @param mesh an OBJ file, for shells
 */
public record MetricOptions(
    @Nullable String metric,
    @Nullable String decoder,
    @Nullable String decoderOutput,
    List<Integer> decoderShape,
    @Nullable Integer components,
    @Nullable Double variance,
    @Nullable Double concentration,
    @Nullable String spreadOutput,
    @Nullable String spreadForm,
    List<String> jars,
    @Nullable String mesh,
    @Nullable Double thickness)
    implements Serializable {
  static final String IDENTITY = "identity";
  static final String SECOND_HALF = "second-half";
  static final String NAMES =
      "euclidean, diffusion, pullback, spherical, rotations, shells, kl or kl-vmf";

  /** The metrics that have a name, and that of a user's class. */
  enum Kind {
    EUCLIDEAN,
    DIFFUSION,
    PULLBACK,
    SPHERICAL,
    ROTATIONS,
    SHELLS,
    KL,
    KL_VMF,
    OWN;

    /** Whether it measures the points as they are, whatever decoder there is. */
    boolean ignoresDecoder() {
      return this == EUCLIDEAN || this == DIFFUSION;
    }

    String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** The options without those of shells. */
  public MetricOptions(
      @Nullable String metric,
      @Nullable String decoder,
      @Nullable String decoderOutput,
      List<Integer> decoderShape,
      @Nullable Integer components,
      @Nullable Double variance,
      @Nullable Double concentration,
      @Nullable String spreadOutput,
      @Nullable String spreadForm,
      List<String> jars) {
    this(
        metric,
        decoder,
        decoderOutput,
        decoderShape,
        components,
        variance,
        concentration,
        spreadOutput,
        spreadForm,
        jars,
        null,
        null);
  }

  /** No option given. */
  public static MetricOptions defaults() {
    return new MetricOptions(null, null, null, List.of(), null, null, null, null, null, List.of());
  }

  /** For a command that has its own use for the decoder: without it, unless a metric needs it. */
  public MetricOptions withoutUnusedDecoder() {
    return !kind().ignoresDecoder()
        ? this
        : new MetricOptions(
            metric,
            null,
            null,
            List.of(),
            components,
            variance,
            concentration,
            spreadOutput,
            spreadForm,
            jars,
            mesh,
            thickness);
  }

  /** The paths that are read. */
  public List<String> inputs() {
    List<String> inputs = new ArrayList<>(jars);
    if (decoder != null && !decoder.equals(IDENTITY)) {
      inputs.add(decoder);
    }
    if (mesh != null) {
      inputs.add(mesh);
    }
    return inputs;
  }

  Kind kind() {
    for (Kind kind : Kind.values()) {
      if (metric == null || kind.label().equalsIgnoreCase(metric)) {
        return kind;
      }
    }
    return Kind.OWN;
  }

  /** Refuses options that contradict each other, or that the metric would ignore. */
  void check() {
    Kind kind = kind();
    if (metric == null && decoder != null) {
      throw new BadInputException(
          "--decoder needs a metric that uses it. Add --metric pullback, or another.");
    }
    if (decoder == null && !kind.ignoresDecoder() && kind != Kind.SHELLS && kind != Kind.OWN) {
      throw new BadInputException(
          ("--metric %s needs --decoder: an ONNX or TorchScript file, an autoencoder, a saved PCA, or identity for"
                  + " the points themselves.")
              .formatted(metric));
    }
    if (kind == Kind.ROTATIONS && components == null) {
      throw new BadInputException(
          "--metric rotations needs --components: 3 for rotation vectors, 4 for quaternions, 6 for"
              + " two rows of a matrix, or 9 for matrices.");
    }
    if (kind == Kind.SHELLS && mesh == null) {
      throw new BadInputException(
          "--metric shells needs --mesh: an OBJ file with the triangles, in any one of its shapes.");
    }
    requireKind("--mesh", mesh, Kind.SHELLS);
    requireKind("--thickness", thickness, Kind.SHELLS);
    requireKind("--components", components, Kind.SPHERICAL, Kind.ROTATIONS, Kind.KL_VMF);
    requireKind("--variance", variance, Kind.KL);
    requireKind("--concentration", concentration, Kind.KL_VMF);
    requireKind("--spread-output", spreadOutput, Kind.KL, Kind.KL_VMF);
    requireKind("--spread-form", spreadForm, Kind.KL, Kind.KL_VMF);
    Double fixed = fixedSpread();
    String option = variance != null ? "--variance" : "--concentration";
    if (fixed != null && (!(fixed > 0) || fixed.isInfinite())) {
      throw new BadInputException(option + " must be above 0 and finite, not " + fixed + ".");
    }
    if (fixed != null && (spreadOutput != null || spreadForm != null)) {
      throw new BadInputException(
          option + " fixes the spread, so leave out --spread-output and --spread-form.");
    }
    if (components != null && components < 2) {
      throw new BadInputException("--components must be 2 or more, not " + components + ".");
    }
    if (spreadForm != null) {
      SpreadForm.named(spreadForm, kind);
    }
  }

  @Nullable Double fixedSpread() {
    return variance != null ? variance : concentration;
  }

  int componentsOrDefault() {
    return components == null ? 3 : components;
  }

  private void requireKind(String option, @Nullable Object value, Kind... kinds) {
    if (value != null && !List.of(kinds).contains(kind())) {
      List<String> labels = List.of(kinds).stream().map(Kind::label).toList();
      throw new BadInputException(option + " is for --metric " + String.join(" or ", labels) + ".");
    }
  }
}
