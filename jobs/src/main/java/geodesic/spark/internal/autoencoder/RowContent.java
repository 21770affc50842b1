package geodesic.spark.internal.autoencoder;

import java.util.Locale;

/** What a row holds, which settles the last step of decoding. */
public enum RowContent {
  /** Any numbers. */
  VALUES,
  /** Numbers from 0 to 1, decoded through the logistic function. */
  PIXELS,
  /** Unit vectors, one after the other. */
  DIRECTIONS;

  /** The name on the command line and in files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
