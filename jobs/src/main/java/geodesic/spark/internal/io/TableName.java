package geodesic.spark.internal.io;

import geodesic.BadInputException;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An input of the form {@code table:NAME} or {@code table:NAME@SNAPSHOT}.
 *
 * @param name the name with its dots, of which a part may be in backticks
 * @param snapshot the id of an Iceberg snapshot, or the number of a Delta version
 */
public record TableName(String name, @Nullable String snapshot) {
  private static final String PREFIX = "table:";
  private static final Pattern PART = Pattern.compile("`(?:[^`]|``)++`|[^.`@/\\s]+");
  private static final Pattern FORM =
      Pattern.compile(PREFIX + "((?:" + PART + ")(?:\\.(?:" + PART + "))*)(?:@(\\d{1,19}))?");

  /** Whether an input names a table, and not files. */
  public static boolean isTable(String input) {
    return input.startsWith(PREFIX);
  }

  public static TableName parse(String input) {
    Matcher parts = FORM.matcher(input);
    if (!parts.matches()) {
      throw new BadInputException(
          Wording.quote(input)
              + " is not the name of a table. Write table:CATALOG.DATABASE.NAME, with @NUMBER"
              + " after it for an earlier snapshot. For a file of that name, write ./ before it.");
    }
    return new TableName(parts.group(1), parts.group(2));
  }

  /** The name for a statement. Every part is quoted, so it may be a keyword or hold a hyphen. */
  public String sql() {
    return PART.matcher(name)
        .results()
        .map(MatchResult::group)
        .map(part -> part.startsWith("`") ? part : "`" + part + "`")
        .collect(Collectors.joining("."));
  }

  /** The input without its snapshot. */
  public String withoutSnapshot() {
    return PREFIX + name;
  }

  /** The input as a user would write it. */
  @Override
  public String toString() {
    return withoutSnapshot() + (snapshot == null ? "" : "@" + snapshot);
  }
}
