package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.Candidate;
import java.util.Collections;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Counts what the sampled cells of a column of text hold. */
public final class CellTally {
  private static final Pattern FRACTION = Pattern.compile("(?<![\\d.])\\d++\\.\\d++(?!\\.)");
  private static final Pattern PRINTED_OBJECT =
      Pattern.compile(
          "(?s)(b['\"]|\\{['\"]bytes|<PIL\\.|data:image|SparseVector\\(|\\(\\d+,\\[).*");
  private static final Pattern SPARSE_ENTRIES =
      Pattern.compile("(?s)(\\{?\\d++:\\s*+[-\\d]|<.{0,40}[sS]parse).*");
  private static final Pattern ENCODED = Pattern.compile("[\\w+/=\\\\-]{16,}+");
  private static final Pattern IMAGE_NAME = Pattern.compile("(?is).*\\.(png|jpe?g|webp|bmp|tiff?)");

  private static final Pattern VECTOR_NAME = Pattern.compile("(?i)(embedding|vector|latent)s?");

  private final String name;
  private final Map<Integer, Integer> lengths = new LinkedHashMap<>();
  private int numbers;
  private int codes;
  private int vectors;
  private int words;
  private int opaque;
  private int imageNames;

  public CellTally(String name) {
    this.name = name;
  }

  String name() {
    return name;
  }

  public void add(String cell) {
    if (Numbers.POINT.parse(cell) != null || Numbers.COMMA.parse(cell) != null) {
      numbers++;
      codes += cell.startsWith("0") && Numbers.isCode(cell) ? 1 : 0;
    } else if (SparseCell.isOne(cell)) {
      lengths.merge((int) Math.min(Integer.MAX_VALUE, SparseCell.length(cell)), 1, Integer::sum);
      vectors++;
    } else if (!Numbers.isMissing(cell)) {
      double[] vector = VectorCell.parse(cell);
      if (vector != null) {
        lengths.merge(vector.length, 1, Integer::sum);
        vectors++;
      } else if (VectorCell.isCutShort(cell)) {
        lengths.putIfAbsent(1, 0); // Its row will be reported.
        vectors++;
      } else {
        words++;
        opaque += isOpaque(cell) ? 1 : 0;
        imageNames += IMAGE_NAME.matcher(cell).matches() ? 1 : 0;
      }
    }
  }

  /** Printed objects, text that is mostly fractions, and base64 or hex under a telling name. */
  private boolean isOpaque(String cell) {
    if (PRINTED_OBJECT.matcher(cell).matches()) {
      return true;
    }
    IntSummaryStatistics fractions =
        FRACTION.matcher(cell).results().mapToInt(one -> one.group().length()).summaryStatistics();
    return Candidate.namesContent(name)
        ? fractions.getCount() >= 2
            || SPARSE_ENTRIES.matcher(cell).matches()
            || ENCODED.matcher(cell).matches()
        : fractions.getCount() >= 4 && 2 * fractions.getSum() > cell.length();
  }

  /** A few words do not make a column text: they make bad rows. */
  public Candidate.Kind kind() {
    if (vectors > 0 && vectors >= numbers + words) {
      return Candidate.Kind.VECTOR;
    } else if (numbers > 0 && numbers >= words && codes == 0) {
      return Candidate.Kind.NUMBER;
    } else if (numbers + words == 0 && VECTOR_NAME.matcher(name).matches()) {
      return Candidate.Kind.OPAQUE; // Its vectors may begin after the sample.
    } else if (2 * imageNames > words) {
      return Candidate.Kind.IMAGE_NAME;
    }
    return 2 * opaque > words ? Candidate.Kind.OPAQUE : Candidate.Kind.OTHER;
  }

  /** The most frequent length of the vectors; on a tie, the one that came first. */
  int usualLength() {
    return Collections.max(lengths.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  boolean isMostlyNumbers() {
    return numbers > words;
  }
}
