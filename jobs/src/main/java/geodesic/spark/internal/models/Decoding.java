package geodesic.spark.internal.models;

import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.metric.Decoder;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.djl.UserModel;
import geodesic.spark.internal.models.DecoderSource.Network;
import geodesic.spark.internal.models.DecoderSource.SavedPca;
import geodesic.spark.internal.models.MetricOptions.Kind;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Fits a user's decoder to a metric: picks its outputs, and lays them out as the metric reads. */
final class Decoding {
  private static final Pattern MEAN = Pattern.compile("(?i)(.*[^a-z])?(mu|mean|loc)([^a-z].*)?");

  /** A decoder that can be broadcast. */
  interface Portable extends Decoder, Serializable {}

  /**
   * The decoder for a metric.
   *
   * @param hasSpread whether the logarithms of the spreads follow the means
   */
  record Fitted(Portable decoder, List<Integer> shape, boolean hasSpread, List<String> notes)
      implements Serializable {}

  private final MetricOptions options;
  private final Kind kind;
  private final List<String> notes = new ArrayList<>();
  private Portable decoder;
  private List<Integer> shape;
  private int spreadSize;
  private String spreadName = MetricOptions.SECOND_HALF;

  private Decoding(DecoderSource source, MetricOptions options, int dimension) {
    this.options = options;
    kind = options.kind();
    decoder = points -> points;
    shape = List.of(dimension);
    if (source instanceof SavedPca saved) {
      if (saved.pca().dimension() != dimension) {
        throw new BadInputException(
            "The PCA in %s has %d components, but the points have %d coordinates."
                .formatted(options.decoder(), saved.pca().dimension(), dimension));
      }
      decoder = saved::decode;
      shape = saved.pca().dataShape();
    } else if (source instanceof DecoderSource.Trained trained) {
      adopt(trained.model(), dimension);
    } else if (source instanceof Network network) {
      open(network, dimension);
    }
  }

  /** Loads the decoder in this JVM, and refuses one that does not fit the points or the metric. */
  static Fitted fit(DecoderSource source, MetricOptions options, int dimension) {
    Fitted fitted = new Decoding(source, options, dimension).layOut();
    return new Fitted(ours(fitted.decoder()), fitted.shape(), fitted.hasSpread(), fitted.notes());
  }

  /** These decoders are our code, so a guard must not take their bugs for a user's metric's. */
  private static Portable ours(Portable inner) {
    return points -> {
      try {
        return inner.decode(points);
      } catch (BadInputException | SystemFailure e) {
        throw e;
      } catch (RuntimeException e) {
        throw new SystemFailure(e);
      }
    };
  }

  private void adopt(AutoencoderModel model, int dimension) {
    if (model.dimension() != dimension) {
      throw new BadInputException(
          "The autoencoder in %s has codes of %d, but the points have %d coordinates."
              .formatted(options.decoder(), model.dimension(), dimension));
    }
    if (options.spreadOutput() != null || options.spreadForm() != null) {
      throw new BadInputException(
          "An autoencoder's folder describes its spread. Leave out --spread-output and --spread-form.");
    }
    decoder = model::decode;
    shape = model.dataShape();
    int group = model.components();
    boolean directional = kind == Kind.SPHERICAL || kind == Kind.KL_VMF;
    if (directional && group > 1) {
      if (group != options.componentsOrDefault()) {
        throw new BadInputException(
            "The autoencoder decodes to directions of %d values. Give --components %d."
                .formatted(group, group));
      }
      shape = List.of(shape.stream().reduce(1, Math::multiplyExact) / group, group);
    }
    if (isDivergence() && model.spreads() > 0 && options.fixedSpread() == null) {
      if (directional != (group > 1)) {
        throw new BadInputException(
            "The autoencoder's distributions are those of --metric %s. Use that, or give %s."
                .formatted(directional ? "kl" : "kl-vmf", fixingOption()));
      }
      decoder = model::decodeWithSpread;
      spreadSize = model.spreads();
      spreadName = directional ? "log_concentration" : "log_variance";
    }
  }

  private void open(Network network, int dimension) {
    List<String> names =
        UserModel.open(network.file(), List.of(dimension), options.decoderShape(), null)
            .outputNames();
    String wanted = options.decoderOutput();
    UserModel mean =
        network.open(dimension, options.decoderShape(), wanted != null ? wanted : meanAmong(names));
    notes.addAll(mean.notes());
    if (names.size() > 1 && wanted == null) {
      notes.add(
          "Of its outputs %s, '%s' is taken (see --decoder-output)."
              .formatted(names, mean.outputName()));
    }
    shape = mean.outputShape();
    String spreadOutput = spreadAmong(names, mean.outputName());
    if (spreadOutput == null) {
      decoder = points -> mean.applyWith(List.of(), points);
      return;
    }
    UserModel spread = network.open(dimension, options.decoderShape(), spreadOutput);
    if (spread.outputName().equals(mean.outputName())) {
      throw new BadInputException(
          "'%s' cannot be both the mean and the spread. Name the mean with --decoder-output."
              .formatted(mean.outputName()));
    }
    spreadName = spread.outputName();
    spreadSize = spread.outputSize();
    decoder = points -> mean.applyWith(List.of(spread), points);
  }

  private String meanAmong(List<String> names) {
    List<String> left = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      if (SpreadForm.suggestedBy(name) == null
          && !name.equals(options.spreadOutput())
          && !Integer.toString(i).equals(options.spreadOutput())) {
        left.add(name);
      }
    }
    return left.stream()
        .filter(MEAN.asMatchPredicate())
        .findFirst()
        .orElse(left.isEmpty() ? names.get(0) : left.get(0));
  }

  private @Nullable String spreadAmong(List<String> names, String mean) {
    String wanted = options.spreadOutput();
    if (wanted != null || options.fixedSpread() != null || !isDivergence()) {
      return MetricOptions.SECOND_HALF.equals(wanted) ? null : wanted;
    }
    List<String> others = names.stream().filter(name -> !name.equals(mean)).toList();
    List<String> likely = others.stream().filter(n -> SpreadForm.suggestedBy(n) != null).toList();
    List<String> left = likely.isEmpty() ? others : likely;
    if (left.size() > 1) {
      throw new BadInputException(
          "Which of the decoder's outputs %s is the spread? Name it with --spread-output, or give %s."
              .formatted(left, fixingOption()));
    }
    return left.isEmpty() ? null : left.get(0);
  }

  private boolean isDivergence() {
    return kind == Kind.KL || kind == Kind.KL_VMF;
  }

  private String fixingOption() {
    return kind == Kind.KL ? "--variance" : "--concentration";
  }

  private Fitted layOut() {
    boolean grouped = kind == Kind.SPHERICAL || kind == Kind.ROTATIONS || kind == Kind.KL_VMF;
    int group = grouped ? options.componentsOrDefault() : 1;
    int size = shape.stream().reduce(1, Math::multiplyExact);
    boolean joined = MetricOptions.SECOND_HALF.equals(options.spreadOutput());
    int unit = joined ? group + 1 : group;
    if (size % unit != 0) {
      throw new BadInputException(
          "The decoder gives %d values, which do not divide into groups of %d.%s"
              .formatted(size, unit, grouped ? " See --components." : ""));
    }
    int count = size / unit;
    spreadSize = joined ? count : spreadSize;
    if (grouped) {
      if (!joined && shape.size() > 1 && shape.get(0) == group && !endsInGroups(group)) {
        decoder = withComponentsLast(decoder, group, count);
      }
      notes.add("An image is read as %d group(s) of %d components.".formatted(count, group));
    }
    if (spreadSize > 0) {
      return withSpread(count * group, count);
    }
    if (options.spreadForm() != null) {
      throw new BadInputException(
          "--spread-form is given, but the decoder has only one output. If its second half is the"
              + " spread, add --spread-output second-half.");
    }
    Double fixed = options.fixedSpread();
    if (isDivergence() && fixed == null) {
      notes.add("The decoder gives no spread, so " + fixingOption() + " 1 holds.");
    }
    if (kind == Kind.KL_VMF) {
      decoder = withConstant(decoder, count, fixed == null ? 0 : Math.log(fixed));
    }
    return new Fitted(decoder, shape, kind == Kind.KL_VMF, notes);
  }

  private boolean endsInGroups(int group) {
    int last = shape.get(shape.size() - 1);
    return last == group || last * shape.get(shape.size() - 2) == group;
  }

  private Fitted withSpread(int means, int count) {
    if (spreadSize != 1 && spreadSize != count) {
      throw new BadInputException(
          "The decoder's output '%s' has %d values, but a spread has 1 or %d. See --spread-output and %s."
              .formatted(spreadName, spreadSize, count, fixingOption()));
    }
    String given = options.spreadForm();
    SpreadForm form =
        given != null ? SpreadForm.named(given, kind) : SpreadForm.suggestedBy(spreadName);
    if (form == null) {
      form = kind == Kind.KL ? SpreadForm.LOG_VARIANCE : SpreadForm.CONCENTRATION;
    }
    if (form.kind != kind) {
      throw new BadInputException(
          "The decoder's output '%s' seems to be a %s. Use --metric %s, or give --spread-form."
              .formatted(spreadName, form.label(), form.kind.label()));
    }
    notes.add("'%s' is read as the %s (see --spread-form).".formatted(spreadName, form.label()));
    return new Fitted(withLogarithms(decoder, means, count, form), shape, true, notes);
  }

  private static Portable withLogarithms(Portable inner, int means, int count, SpreadForm form) {
    return points -> {
      double[][] images = inner.decode(points).clone();
      for (int i = 0; i < images.length; i++) {
        double[] raw = images[i];
        images[i] = Arrays.copyOf(raw, means + count);
        for (int at = means; at < means + count; at++) {
          images[i][at] = form.logarithm(raw[Math.min(at, raw.length - 1)]);
        }
      }
      return images;
    };
  }

  private static Portable withConstant(Portable inner, int count, double value) {
    return points -> {
      double[][] images = inner.decode(points).clone();
      for (int i = 0; i < images.length; i++) {
        images[i] = Arrays.copyOf(images[i], images[i].length + count);
        Arrays.fill(images[i], images[i].length - count, images[i].length, value);
      }
      return images;
    };
  }

  /** For maps of directions with their channels first. What follows the directions stays. */
  private static Portable withComponentsLast(Portable inner, int group, int count) {
    return points -> {
      double[][] images = inner.decode(points).clone();
      for (int i = 0; i < images.length; i++) {
        double[] raw = images[i];
        images[i] = raw.clone();
        for (int at = 0; at < group * count; at++) {
          images[i][at] = raw[at % group * count + at / group];
        }
      }
      return images;
    };
  }
}
