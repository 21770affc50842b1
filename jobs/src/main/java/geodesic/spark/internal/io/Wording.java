package geodesic.spark.internal.io;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Keeps messages short, however large the thing that they quote. */
public final class Wording {
  private Wording() {}

  public static String quote(String text) {
    String shown = text.length() > 60 ? text.substring(0, 57) + "..." : text;
    return "'" + shown.replaceAll("\\p{Cc}", " ") + "'";
  }

  public static String list(List<String> names) {
    List<String> shown = new ArrayList<>(names);
    if (names.size() > 12) {
      shown = new ArrayList<>(names.subList(0, 8));
      shown.add("...");
      shown.addAll(names.subList(names.size() - 2, names.size()));
    }
    return shown.stream()
        .map(name -> name.matches("[\\w.]{1,60}") ? name : quote(name))
        .collect(Collectors.joining(", "));
  }

  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  public static String firstLine(Throwable cause) {
    return String.valueOf(cause.getMessage())
        .lines()
        .findFirst()
        .orElse("")
        .replaceAll("\\p{Cc}", " ");
  }
}
