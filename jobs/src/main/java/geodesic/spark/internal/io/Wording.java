package geodesic.spark.internal.io;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Keeps messages short, however large the thing that they quote. */
public final class Wording {

  /** A quotation leaves room for the rest of its message on a line. */
  private static final int LONGEST_QUOTE = 60;

  /** A longer list shows only its start and its end. */
  private static final int LONGEST_LIST = 12;

  /** The names at the start of a shortened list. Two follow at its end. */
  private static final int LIST_START = 8;

  private Wording() {}

  public static String quote(String text) {
    String shown =
        text.length() > LONGEST_QUOTE
            ? text.substring(0, LONGEST_QUOTE - "...".length()) + "..."
            : text;
    return "'" + shown.replaceAll("\\p{Cc}", " ") + "'";
  }

  public static String list(List<String> names) {
    List<String> shown = new ArrayList<>(names);
    if (names.size() > LONGEST_LIST) {
      shown = new ArrayList<>(names.subList(0, LIST_START));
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

  /** Why a row is bad whose list holds more than one vector. */
  public static String severalEntries(String list) {
    return "the list " + quote(list) + " has several entries, but a row is one point";
  }

  public static String firstLine(Throwable cause) {
    return String.valueOf(cause.getMessage())
        .lines()
        .findFirst()
        .orElse("")
        .replaceAll("\\p{Cc}", " ");
  }
}
