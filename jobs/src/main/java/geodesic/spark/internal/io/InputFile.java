package geodesic.spark.internal.io;

import geodesic.BadInputException;
import java.io.EOFException;
import java.io.Serializable;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One file of an input.
 *
 * @param path its full Hadoop path
 * @param name its path below the folder that was given, or its own name
 * @param length its size as stored
 */
public record InputFile(String path, String name, long length) implements Serializable {
  private static final Pattern PARTITION = Pattern.compile("([^/=]+)=([^/]*)/");
  private static final Pattern ESCAPE = Pattern.compile("(?:%\\p{XDigit}{2})++");

  /** The path for messages. */
  public String shown() {
    return path.startsWith("file:") ? path.substring("file:".length()) : path;
  }

  public String baseName() {
    return name.substring(name.lastIndexOf('/') + 1);
  }

  /** What folders named {@code column=value} say of this file's rows. A null is empty. */
  public Map<String, String> partition() {
    Map<String, String> values = new LinkedHashMap<>();
    Matcher folder = PARTITION.matcher(name);
    while (folder.find()) {
      String value = folder.group(2);
      values.put(
          unescape(folder.group(1)),
          value.equals("__HIVE_DEFAULT_PARTITION__") ? "" : unescape(value));
    }
    return values;
  }

  /** Each run of escapes is the bytes of UTF-8. One that is not stays as it is written. */
  private static String unescape(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            run -> {
              String decoded = URLDecoder.decode(run.group(), StandardCharsets.UTF_8);
              return Matcher.quoteReplacement(decoded.contains("\ufffd") ? run.group() : decoded);
            });
  }

  public BadInputException unreadable(Exception cause) {
    String why =
        cause instanceof EOFException
            ? "it ends too early. Copy it again"
            : Wording.firstLine(cause);
    return new BadInputException("Cannot read " + shown() + ": " + why + ".", cause);
  }
}
