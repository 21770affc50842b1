package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.text.LineReader;
import geodesic.spark.internal.io.text.Numbers;
import geodesic.spark.internal.io.text.TextDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** Reads the two text formats of sparse matrices: Matrix Market and libsvm. */
final class SparseText implements AutoCloseable {
  private static final Pattern BANNER =
      Pattern.compile(
          "(?i)%%?MatrixMarket\\s+matrix\\s+(coordinate|array)\\s+(real|double|integer|unsigned-integer|pattern)\\s+(general|symmetric|skew-symmetric)\\s*");

  private final SparseMatrixFile matrix;
  private final LineReader lines;
  private long line;

  SparseText(Storage storage, SparseMatrixFile matrix) {
    this.matrix = matrix;
    lines =
        new LineReader(
            storage,
            matrix.file(),
            TextDecoder.of(storage.head(matrix.file(), 4), null, Role.POINTS),
            0,
            1);
  }

  /** A banner, the shape, and then entries with indices from 1, or all values column by column. */
  void readMatrixMarket() {
    LineReader.Line first = lines.next();
    String banner = first == null ? "" : first.text().toLowerCase(Locale.ROOT);
    Matcher kind = BANNER.matcher(banner);
    if (!kind.matches()) {
      throw new BadInputException(
          "%s starts with %s, and is no real matrix in the Matrix Market format. Save one with scipy.io.mmwrite."
              .formatted(matrix.file().shown(), Wording.quote(banner)));
    }
    boolean listed = kind.group(1).equals("coordinate");
    boolean pattern = kind.group(2).equals("pattern");
    int mirror = kind.group(3).equals("general") ? 0 : kind.group(3).equals("symmetric") ? 1 : -1;
    String[] shape = words(listed ? 3 : 2);
    matrix.shape(whole(shape[0]), whole(shape[1]));
    if (listed) {
      matrix.requireRoom(whole(shape[2]));
      for (long left = whole(shape[2]); left > 0; left--) {
        String[] entry = words(pattern ? 2 : 3);
        add(whole(entry[0]) - 1, whole(entry[1]) - 1, pattern ? 1 : real(entry[2]), mirror);
      }
    } else {
      for (int column = 0; column < matrix.width(); column++) {
        // Only the lower triangle of a symmetric matrix is stored, and a skew one has no diagonal.
        for (int row = mirror == 0 ? 0 : mirror > 0 ? column : column + 1;
            row < matrix.rows();
            row++) {
          add(row, column, real(words(1)[0]), mirror);
        }
      }
    }
    if (next('%') != null) {
      throw wrong("there are more entries than its header announces");
    }
  }

  private void add(long row, long column, double value, int mirror) {
    matrix.add(row, column, value);
    if (mirror != 0 && row != column) {
      matrix.add(column, row, mirror * value);
    }
  }

  /** On each line a label, perhaps the id of a query, and pairs of an index and a value. */
  void readLibsvm() {
    List<String> labels = new ArrayList<>();
    List<String> queries = new ArrayList<>();
    for (String[] words = next('#'); words != null; words = next('#')) {
      boolean labelled = !words[0].contains(":");
      String query = "";
      for (int i = labelled ? 1 : 0; i < words.length; i++) {
        String index = StringUtils.substringBefore(words[i], ":");
        String value = StringUtils.substringAfter(words[i], ":");
        if (index.equals("qid")) {
          query = value;
        } else {
          matrix.add(labels.size(), whole(index), real(value));
        }
      }
      // The two classes of such a file are usually written +1 and -1.
      labels.add(labelled ? words[0].replaceFirst("^\\+", "").intern() : "");
      queries.add(query);
      matrix.rows(labels.size());
    }
    matrix.columns().add(LabelFile.column("label", labels));
    if (queries.stream().anyMatch(query -> !query.isEmpty())) {
      matrix.columns().add(LabelFile.column("qid", queries));
    }
  }

  /** The words of the next line that has any before its comment, or null at the end. */
  private String @Nullable [] next(char comment) {
    for (LineReader.Line next = lines.next(); next != null; next = lines.next()) {
      line = next.number();
      String[] words =
          StringUtils.split(StringUtils.substringBefore(next.text(), String.valueOf(comment)));
      if (words.length > 0) {
        return words;
      }
    }
    return null;
  }

  private String[] words(int count) {
    String[] words = next('%');
    if (words == null) {
      throw matrix.damaged("it ends before the entries that its header announces");
    } else if (words.length != count) {
      throw wrong("there are " + Wording.count(words.length, "value") + ", not " + count);
    }
    return words;
  }

  private long whole(String word) {
    long value = NumberUtils.toLong(word, -1);
    if (value < 0) {
      throw wrong(Wording.quote(word) + " is no index or size");
    }
    return value;
  }

  private double real(String word) {
    Double value = Numbers.POINT.parse(word);
    if (value == null && !word.equalsIgnoreCase("nan")) {
      throw wrong(Wording.quote(word) + " is not a number");
    }
    return value == null ? Double.NaN : value;
  }

  private BadInputException wrong(String what) {
    return matrix.damaged("on line " + line + ", " + what);
  }

  @Override
  public void close() {
    lines.close();
  }
}
