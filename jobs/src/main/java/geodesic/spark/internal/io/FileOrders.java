package geodesic.spark.internal.io;

import geodesic.spark.input.InputOptions;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * Orders numbered files. Lexicographic order puts part-10 before part-2, and natural order after
 * it.
 */
public final class FileOrders {
  private static final Pattern NUMBER = Pattern.compile("\\d+");

  /** Numbers are padded to this many digits, and then compare as text. */
  private static final int DIGITS = 20;

  private FileOrders() {}

  /**
   * The listing in the order that the options ask for. With a file of labels, the default is
   * natural order.
   */
  public static Listing sorted(Listing listing, InputOptions options) {
    if (!isByNumbers(options) || disagreement(listing).isEmpty()) {
      return listing;
    }
    List<InputFile> files =
        listing.files().stream().sorted(Comparator.comparing(file -> padded(file.name()))).toList();
    return new Listing(
        listing.path(),
        listing.root(),
        listing.format(),
        files,
        listing.wholeFolder(),
        listing.notes());
  }

  /** A warning, where the user has chosen no order and the other one would give other results. */
  public static List<String> warnings(Listing listing, InputOptions options, Origin origin) {
    boolean matters =
        options.fileOrder() == null && (origin.hasPositionIds() || options.labels() != null);
    List<String> pair = matters ? disagreement(listing) : List.of();
    if (pair.isEmpty()) {
      return List.of();
    }
    return List.of(
        isByNumbers(options)
            ? "Warning: the labels and ids follow the numbers in the files' names, so %s comes before %s. Give --file-order numbers to every command that reads them, or --file-order text if the labels are in that order."
                .formatted(pair.get(1), pair.get(0))
            : "Warning: the ids count through the files in the order of their names as text, so %s comes before %s. --file-order numbers follows their numbers, and --file-order text keeps this order."
                .formatted(pair.get(0), pair.get(1)));
  }

  private static boolean isByNumbers(InputOptions options) {
    return options.fileOrder() == null
        ? options.labels() != null
        : options.fileOrder() == InputOptions.FileOrder.NUMBERS;
  }

  /**
   * Two names that differ only in their numbers, and on which the two orders disagree. They are in
   * lexicographic order. The list is empty if there are none.
   */
  private static List<String> disagreement(Listing listing) {
    Map<String, String> latest = new HashMap<>();
    for (String name : listing.files().stream().map(InputFile::name).sorted().toList()) {
      String before = latest.put(NUMBER.matcher(name).replaceAll("0"), name);
      if (before != null && padded(before).compareTo(padded(name)) > 0) {
        return List.of(before, name);
      }
    }
    return List.of();
  }

  private static String padded(String name) {
    return NUMBER
        .matcher(name)
        .replaceAll(number -> StringUtils.leftPad(number.group(), DIGITS, '0'));
  }
}
