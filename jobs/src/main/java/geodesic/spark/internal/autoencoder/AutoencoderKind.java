package geodesic.spark.internal.autoencoder;

import geodesic.BadInputException;
import java.util.Arrays;
import java.util.Locale;

/** The paper's kinds of autoencoder. */
public enum AutoencoderKind {
  PLAIN,
  VAE,
  SPHERICAL_VAE,
  ISOMETRIC;

  /** The kind that has a name. */
  public static AutoencoderKind named(String name) {
    return Arrays.stream(values())
        .filter(kind -> kind.toString().equalsIgnoreCase(name.replace('_', '-')))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "'%s' is no kind of autoencoder. Give one of %s."
                        .formatted(name, Arrays.toString(values()))));
  }

  public boolean isVariational() {
    return this == VAE || this == SPHERICAL_VAE;
  }

  /** The name on the command line and in files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
