package geodesic.spark.internal.io;

import geodesic.BadInputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Chooses the coordinates where the user has not. docs/inputs.md gives the rules in order. */
final class CoordinateGuess {
  private static final Pattern VECTOR_NAME =
      Pattern.compile("(z|latent|emb|embedding|feature|vector|code)s?");
  private static final Pattern LATENT_PREFIX =
      Pattern.compile("(z|x|latent|emb|embedding|feature|feat|dim|pc|pca|x_pca|pixel|code)[-_. ]?");
  private static final Pattern VECTOR_HINT = Pattern.compile(".*(embed|latent|vector|feature).*");
  private static final Pattern CLEAR_VECTOR =
      Pattern.compile(".*(embed|latent).*|(.*[-_. ])?emb([-_. ].*)?");
  private static final Pattern CLEAR_SERIES =
      Pattern.compile("(z|latent|emb|embedding|dim|pc|pca|x_pca|pixel)[-_. \\[]?\\d+]?");
  private static final Pattern POINT_NAME =
      Pattern.compile("pos|position|point|coords|coordinates");
  private static final Pattern METHOD_PREFIX =
      Pattern.compile(
          "(.*[-_. ])?(pca?|umap|t-?sne|diffmap|scvi|phate|mu|logvar|emb|embedding|latent)[-_. ]?");

  /**
   * A table of file names with no more numbers than these describes images, and holds no points.
   */
  private static final int FEW_COLUMNS = 3;

  private static final Pattern NUMBERED = Pattern.compile("(.*?)(\\d{1,9})]?");
  private static final Pattern LABEL =
      Pattern.compile(
          "(.*[-_. ])?(labels?|class|classes|target|category|cluster|id|idx|index)(_?\\d+)?"
              + "|(label|class|cluster)[-_. ]?(no|num|number|code|name)"
              + "|group|digit|split|fold|subject|batch|epoch|step|frame|time|timestamp|row|sample"
              + "|y[-_](true|pred|train|test)");

  private CoordinateGuess() {}

  /** Chooses among the {@code free} ones of {@code all} columns. */
  static List<Candidate> among(
      String path, List<Candidate> free, List<Candidate> all, boolean named) {
    List<Candidate> fields = pointFields(free);
    if (!fields.isEmpty() && free.stream().noneMatch(c -> c.holdsPoints() && isLikely(c))) {
      return fields;
    }
    List<Candidate> open = open(free);
    List<Candidate> numeric = open.stream().filter(Candidate::isNumeric).toList();
    Map<String, List<Candidate>> series = named ? series(open) : Map.of();

    List<Candidate> chosen = vector(path, open, series);
    if (chosen.isEmpty()) {
      chosen = oneSeries(path, series, numeric.size());
    }
    if (chosen.isEmpty()) {
      chosen = axes(open, numeric.size());
    }
    if (chosen.isEmpty()) {
      requireNoImageNames(path, open, numeric);
      chosen = withoutLabels(path, numeric, named);
    }
    if (chosen.isEmpty()) {
      throw new BadInputException(
          ("%s has no vector column and no numeric ones to take for coordinates. It has: %s. Name"
                  + " them with --columns; for text, see also --delimiter, --decimal and --header.")
              .formatted(path, Wording.list(Candidate.names(all))));
    }
    return chosen;
  }

  /** The columns whose names do not say that they are labels. */
  private static List<Candidate> open(List<Candidate> free) {
    boolean hasX = free.stream().anyMatch(column -> column.key().equals("x"));
    return free.stream()
        .filter(c -> !LABEL.matcher(c.key()).matches() && (hasX || !isY(c, free)))
        .filter(c -> !c.isNested() || c.holdsPoints())
        .toList();
  }

  /** The numeric columns that a guess has left out. None count if the guess is beyond doubt. */
  static List<Candidate> rivals(List<Candidate> chosen, List<Candidate> free) {
    Set<Candidate> taken = new HashSet<>(chosen);
    List<Candidate> left =
        open(free).stream().filter(c -> c.isNumeric() && !taken.contains(c)).toList();
    return isBeyondDoubt(chosen, left.size()) ? List.of() : left;
  }

  private static boolean isBeyondDoubt(List<Candidate> chosen, int otherNumbers) {
    Candidate first = chosen.get(0);
    if (first.kind() == Candidate.Kind.VECTOR) {
      return otherNumbers < 2 || isLikely(first) || CLEAR_VECTOR.matcher(first.key()).matches();
    }
    return first.holdsPoints()
        || first.isNested()
        || chosen.stream().allMatch(c -> CLEAR_SERIES.matcher(c.key()).matches());
  }

  /** Without an x, y is the usual name of the labels, unless it is one of a few single letters. */
  private static boolean isY(Candidate column, List<Candidate> free) {
    return column.key().equals("y")
        && (column.kind() != Candidate.Kind.NUMBER
            || free.stream().anyMatch(c -> c.isNumeric() && c.key().length() > 1));
  }

  /** The fields of a struct such as position or embedding that holds nothing but numbers. */
  private static List<Candidate> pointFields(List<Candidate> columns) {
    for (Candidate struct : columns) {
      if (VECTOR_NAME.matcher(struct.key()).matches()
          || POINT_NAME.matcher(struct.key()).matches()) {
        List<Candidate> fields = ColumnPicker.fieldsOf(struct, columns);
        if (fields.size() > 1 && fields.stream().allMatch(Candidate::isNumeric)) {
          return series(fields).values().stream()
              .filter(one -> one.size() == fields.size())
              .findFirst()
              .orElse(fields);
        }
      }
    }
    return List.of();
  }

  private static void requireNoImageNames(
      String path, List<Candidate> columns, List<Candidate> numeric) {
    for (Candidate column : columns) {
      if (column.kind() == Candidate.Kind.IMAGE_NAME && numeric.size() <= FEW_COLUMNS) {
        throw new BadInputException(
            ("The column %s of %s names image files, which a table does not lead to. Give their"
                    + " folder as the input, or name the coordinates with --columns.")
                .formatted(Wording.quote(column.name()), path));
      }
    }
  }

  /** Whether a column's name says that it holds labels. */
  static boolean namesLabels(String name) {
    return LABEL.matcher(Candidate.key(name)).matches();
  }

  private static boolean isLikely(Candidate column) {
    return Stream.of(column.key().split("\\.")).anyMatch(VECTOR_NAME.asMatchPredicate());
  }

  private static List<Candidate> vector(
      String path, List<Candidate> columns, Map<String, List<Candidate>> series) {
    boolean noSeries = series.keySet().stream().noneMatch(LATENT_PREFIX.asMatchPredicate());
    List<Predicate<Candidate>> preferences =
        List.of(
            c -> c.key().equals("z"),
            c ->
                VECTOR_NAME.matcher(c.key()).matches()
                    && (noSeries || c.kind() == Candidate.Kind.VECTOR),
            c ->
                noSeries
                    && VECTOR_HINT.matcher(c.key()).matches()
                    && c.kind() == Candidate.Kind.VECTOR,
            c -> noSeries && (isLikely(c) || VECTOR_HINT.matcher(c.key()).matches()),
            c ->
                noSeries
                    && (c.kind() == Candidate.Kind.IMAGE
                        || (!c.isNested() && c.kind() == Candidate.Kind.VECTOR)),
            c -> noSeries);
    List<Candidate> likely =
        preferences.stream()
            .map(test -> columns.stream().filter(Candidate::holdsPoints).filter(test).toList())
            .filter(found -> !found.isEmpty())
            .findFirst()
            .orElse(List.of());
    if (likely.size() > 1) {
      throw new BadInputException(
          "%s has several vector columns: %s. Choose one with --columns."
              .formatted(path, Wording.list(Candidate.names(likely))));
    }
    return likely;
  }

  /**
   * Columns such as z0, z1, z2 by prefix, in the order of their numbers. A member with text in it
   * stays a member, so that its rows are reported and no dimension goes missing.
   */
  private static Map<String, List<Candidate>> series(List<Candidate> columns) {
    Map<String, List<Candidate>> series = new LinkedHashMap<>();
    Map<Candidate, Integer> numbers = new HashMap<>();
    for (Candidate column : columns) {
      Matcher name = NUMBERED.matcher(column.key());
      if (!column.holdsPoints() && name.matches()) {
        series.computeIfAbsent(name.group(1), prefix -> new ArrayList<>()).add(column);
        numbers.put(column, Integer.valueOf(name.group(2)));
      }
    }
    series.values().removeIf(s -> s.size() < 2 || s.stream().noneMatch(Candidate::isNumeric));
    series.values().forEach(s -> s.sort(Comparator.comparing(c -> numbers.getOrDefault(c, 0))));
    return series;
  }

  private static List<Candidate> oneSeries(
      String path, Map<String, List<Candidate>> series, int numeric) {
    Set<String> letters = new HashSet<>();
    series.keySet().forEach(prefix -> letters.add(prefix.replaceFirst("[-_. ]$", "")));
    if (series.isEmpty() || letters.containsAll(List.of("x", "y"))) {
      return List.of(); // x1, y1, x2, y2 are the positions of joints or atoms.
    }
    for (Map.Entry<String, List<Candidate>> one : series.entrySet()) {
      String prefix = one.getKey();
      if (prefix.matches("(z|latent)[-_. \\[]?")
          || (series.size() == 1
              && (LATENT_PREFIX.matcher(prefix).matches()
                  || 2 * one.getValue().size() > numeric))) {
        // 0, 1, 2 are what pandas calls the columns of any array, labels included.
        return prefix.isEmpty() ? withoutLabels(path, one.getValue(), true) : one.getValue();
      }
    }
    IntSummaryStatistics sizes = series.values().stream().mapToInt(List::size).summaryStatistics();
    // Many short series are the angles of joints. A few long ones are the results of several
    // methods.
    boolean rivals =
        series.keySet().stream().anyMatch(METHOD_PREFIX.asMatchPredicate())
            || (2 * sizes.getSum() > numeric
                && (series.size() == 2 || 2L * sizes.getMax() > sizes.getSum()));
    if (series.size() > 1 && rivals) {
      List<String> ranges = series.values().stream().limit(8).map(CoordinateGuess::range).toList();
      throw new BadInputException(
          "%s has %s series of numeric columns. Choose with --columns %s, or %s: %s."
              .formatted(
                  path,
                  series.size() == 2 ? "two" : series.size(),
                  String.join(" or ", ranges),
                  series.size() == 2 ? "both" : "several",
                  String.join(",", ranges.subList(0, 2))));
    }
    return List.of();
  }

  /** x, y and perhaps z and w, in that order, where hardly any other number stands beside them. */
  private static List<Candidate> axes(List<Candidate> columns, int numeric) {
    List<Candidate> axes =
        Stream.of("x", "y", "z", "w")
            .flatMap(axis -> columns.stream().filter(column -> column.key().equals(axis)))
            .toList();
    long counted = axes.stream().filter(Candidate::isNumeric).count();
    boolean fits =
        counted > 0
            && axes.size() >= 2
            && axes.get(1).key().equals("y")
            && numeric - counted <= (axes.size() > 2 ? 2 : 0);
    return fits ? axes : List.of();
  }

  /** Whole numbers at either end of a table of fractions are most likely ids or labels. */
  private static List<Candidate> withoutLabels(
      String path, List<Candidate> columns, boolean named) {
    int from = 0;
    int to = columns.size();
    while (from < to && columns.get(from).kind() == Candidate.Kind.WHOLE) {
      from++;
    }
    while (from < to && columns.get(to - 1).kind() == Candidate.Kind.WHOLE) {
      to--;
    }
    List<Candidate> inner = columns.subList(from, to);
    if (inner.size() < Math.max(2, columns.size() - inner.size())
        || inner.stream().anyMatch(column -> column.kind() == Candidate.Kind.WHOLE)) {
      return columns;
    }
    if (!named && inner.size() < columns.size()) {
      String suspect = columns.get(from > 0 ? 0 : columns.size() - 1).name();
      throw new BadInputException(
          ("%s has no header, and its column %s (counting from c0) holds only whole numbers beside"
                  + " fractions. Say what it is: --id-column %2$s, --label-column %2$s, or a"
                  + " coordinate with --columns %3$s.")
              .formatted(path, suspect, range(columns)));
    }
    return inner;
  }

  private static String range(List<Candidate> columns) {
    return columns.get(0).name() + ".." + columns.get(columns.size() - 1).name();
  }
}
