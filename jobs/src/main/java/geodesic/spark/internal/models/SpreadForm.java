package geodesic.spark.internal.models;

import geodesic.BadInputException;
import geodesic.spark.internal.models.MetricOptions.Kind;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How a decoder writes the spread of its distributions. */
enum SpreadForm {
  // In the order in which an output's name is tried.
  LOG_VARIANCE(Kind.KL, ".*(log|ln).?var.*|.*(log|ln).?sigma.?(2|sq).*"),
  LOG_STD(Kind.KL, ".*(log|ln).?(std|sigma|scale).*"),
  VARIANCE(Kind.KL, "(.*[^a-z])?var(iances?|s)?([^a-z].*)?|.*sigma.?(2|sq).*"),
  STD(Kind.KL, ".*(std|sigma|scale).*"),
  LOG_CONCENTRATION(Kind.KL_VMF, ".*(log|ln).?(kappa|conc).*"),
  CONCENTRATION(Kind.KL_VMF, ".*(kappa|concentration).*");

  final Kind kind;
  private final String names;

  SpreadForm(Kind kind, String names) {
    this.kind = kind;
    this.names = names;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The logarithm of the variance, or of the concentration. */
  double logarithm(double value) {
    return switch (this) {
      case LOG_VARIANCE, LOG_CONCENTRATION -> value;
      case LOG_STD -> 2 * value;
      case VARIANCE, CONCENTRATION -> Math.log(value);
      case STD -> 2 * Math.log(value);
    };
  }

  /** The form that an output's name suggests. */
  static @Nullable SpreadForm suggestedBy(String output) {
    return Arrays.stream(values())
        .filter(form -> output.toLowerCase(Locale.ROOT).matches(form.names))
        .findFirst()
        .orElse(null);
  }

  static SpreadForm named(String label, Kind kind) {
    List<SpreadForm> forms = Arrays.stream(values()).filter(form -> form.kind == kind).toList();
    for (SpreadForm form : forms) {
      if (form.label().equalsIgnoreCase(label)) {
        return form;
      }
    }
    throw new BadInputException(
        "--spread-form %s is unknown. Under --metric %s it is one of %s."
            .formatted(label, kind.label(), forms.stream().map(SpreadForm::label).toList()));
  }
}
