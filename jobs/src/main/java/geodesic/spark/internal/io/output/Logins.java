package geodesic.spark.internal.io.output;

import java.util.regex.Pattern;

/** Blanks the passwords and signatures that URIs may hold. */
public final class Logins {
  /** What stands in a secret's place. */
  public static final String HIDDEN = "***";

  // A secret may hold slashes, so only a port tells hdfs://host:8020/a@b from a login. S3 has none.
  private static final Pattern LOGIN =
      Pattern.compile("(?i)(s3[an]?://[^\\s/:@]*:|://[^\\s/:@\\[]*:(?!\\d+[/,]))[^\\s@]+@");
  private static final Pattern SIGNATURE =
      Pattern.compile("(?i)([?&][\\w-]*(?:sig|signature|token|credential)=)[^\\s&]+");

  private Logins() {}

  /** The text without them. */
  public static String hide(String text) {
    String cleaned = LOGIN.matcher(text).replaceAll("$1" + HIDDEN + "@");
    return cleaned.contains("://") ? SIGNATURE.matcher(cleaned).replaceAll("$1" + HIDDEN) : cleaned;
  }
}
