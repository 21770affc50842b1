package geodesic.spark.internal.io.text;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text of word2vec, fastText and GloVe. Any characters make a word, a quote or # included. */
final class WordVectors {

  /** A vocabulary hardly repeats a word, while a column of labels does. */
  private static final long DISTINCT_PERCENT = 90;

  /** The first line of word2vec and fastText: the number of words, and of values for each. */
  private static final Pattern SIZES =
      Pattern.compile("(\\d{1,18})[ \\t]+([2-9]|[1-9]\\d{1,8})\\s*");

  /**
   * How such a file starts.
   *
   * @param first the line of the first word
   * @param declared the number of words that the file states, or -1
   * @param distinct whether the words differ, which the labels of a table do not
   */
  record Start(LineReader.Line first, int dimension, long declared, boolean distinct) {}

  private WordVectors() {}

  /** Tells such a file by its first lines, or gives null for any other. */
  static @Nullable Start recognise(List<LineReader.Line> head) {
    List<LineReader.Line> lines =
        head.stream().filter(l -> !tokens(l.text()).isEmpty() && !isComment(l.text())).toList();
    if (lines.isEmpty()) {
      return null;
    }
    Matcher sizes = SIZES.matcher(lines.get(0).text());
    boolean sized = sizes.matches() && lines.size() > 1;
    List<LineReader.Line> data = lines.subList(sized ? 1 : 0, lines.size());
    List<List<String>> rows = data.stream().map(line -> tokens(line.text())).toList();
    int dimension = sized ? Integer.parseInt(sizes.group(2)) : Header.usualWidth(rows) - 1;
    List<String> words =
        rows.stream()
            .map(row -> sized ? split(String.join(" ", row), dimension) : row)
            .filter(
                row ->
                    row.size() == dimension + 1 && values(row.subList(1, row.size())) == dimension)
            .map(row -> row.get(0))
            .toList();
    if (dimension < 2
        || 2 * words.size() <= rows.size()
        || !(sized || isUnsized(rows.get(0), words))) {
      return null;
    }
    boolean distinct =
        sized || 100L * new HashSet<>(words).size() > DISTINCT_PERCENT * words.size();
    return new Start(data.get(0), dimension, sized ? Long.parseLong(sizes.group(1)) : -1, distinct);
  }

  /** There is no header, and the first column is neither a coordinate nor in R's quotes. */
  private static boolean isUnsized(List<String> first, List<String> words) {
    long fractions = words.stream().filter(WordVectors::isFraction).count();
    long text = words.stream().filter(w -> !Numbers.isValue(w) && !Numbers.isMissing(w)).count();
    return 2 * first.stream().filter(WordVectors::isFraction).count() >= first.size()
        && text > fractions
        && (text > 1 || words.size() == 1)
        && 2 * words.stream().filter(word -> word.matches("\".+\"|.*\\d[,;|][-\\d].*")).count()
            < words.size();
  }

  /** Whether a line is prose behind "# ", and not the row of the word # itself. */
  static boolean isComment(String line) {
    if (!line.startsWith("# ")) {
      return false;
    }
    List<String> tokens = tokens(line);
    return tokens.size() < 2 || 2 * values(tokens) < tokens.size();
  }

  /** The word and the values. A word may hold spaces, so the values are counted from the end. */
  static List<String> split(String line, int dimension) {
    List<String> cells = tokens(line);
    int parts = cells.size() - dimension;
    if (parts < 2 || isFraction(cells.get(parts - 1))) {
      return cells;
    }
    String word = String.join(" ", cells.subList(0, parts));
    cells.subList(1, parts).clear();
    cells.set(0, word.matches("\".+\"") ? word.substring(1, word.length() - 1) : word);
    return cells;
  }

  private static List<String> tokens(String line) {
    List<String> tokens = new ArrayList<>();
    for (StringTokenizer rest = new StringTokenizer(line, " \t"); rest.hasMoreTokens(); ) {
      tokens.add(rest.nextToken());
    }
    return tokens;
  }

  private static long values(List<String> tokens) {
    return tokens.stream()
        .filter(t -> Numbers.POINT.parse(t) != null || Numbers.isMissing(t))
        .count();
  }

  private static boolean isFraction(String token) {
    return token.indexOf('.') >= 0 && !Double.isNaN(Numbers.POINT.plain(token));
  }
}
