package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.Logins;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Pattern;

/** Keeps credentials out of all that a command prints or records. */
final class Secrets {
  /** Shorter values, such as {@code true}, would blank innocent text. */
  private static final int SHORTEST = 8;

  private static final Pattern NAME =
      Pattern.compile(Objects.requireNonNull(SparkSettings.COMMON.get("spark.redaction.regex")));

  // Longest first, because one secret may hold another.
  private final Set<String> values =
      new ConcurrentSkipListSet<>(
          Comparator.comparingInt(String::length).reversed().thenComparing(String::compareTo));

  /** Whether the text holds the name of a setting whose value is secret. */
  static boolean isNamedIn(String text) {
    return NAME.matcher(text).find();
  }

  /** A path goes into logs and records that we cannot all clean, so none may hold a credential. */
  static void requireNoneIn(List<String> arguments) {
    for (String argument : arguments) {
      String cleaned = Logins.hide(argument);
      if (!cleaned.equals(argument)) {
        throw new BadInputException(
            cleaned
                + " holds a credential, which would end up in logs. Take it out, and set"
                + " AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the file system's own"
                + " spark.hadoop.fs settings in --config.");
      }
    }
  }

  /** Notes the secret ones among some settings or environment variables. */
  void learn(Map<String, String> settings) {
    settings.forEach(
        (name, value) -> {
          // A path names the file that holds a secret, and messages need to show it.
          if (isNamedIn(name) && value.length() >= SHORTEST && !name.matches("(?i).*(file|path)")) {
            values.add(value);
          }
        });
  }

  String hide(String text) {
    String cleaned = text;
    for (String value : values) {
      cleaned = cleaned.replace(value, Logins.HIDDEN);
    }
    return Logins.hide(cleaned);
  }

  /** A writer that hides the secrets in each piece of text that it is given. */
  PrintWriter hiding(PrintWriter target) {
    Writer filter =
        new Writer() {
          @Override
          public void write(char[] text, int start, int length) {
            target.write(hide(new String(text, start, length)));
          }

          @Override
          public void flush() {
            target.flush();
          }

          @Override
          public void close() {
            flush();
          }
        };
    return new PrintWriter(filter, true);
  }
}
