package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Workers;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one text file is written.
 *
 * @param delimiter what separates cells, or null for JSON Lines
 * @param dialect how a line is split
 * @param header the header's cells as typed; empty without one
 * @param columns a distinct name for each column; empty for JSON Lines, whose rows name their own
 * @param required how many cells a row must have; any further columns have no name
 * @param start the offset of the first line after the header
 * @param firstLine the number of that line
 * @param vocabulary whether the first column holds distinct words, which are the ids
 * @param declaredRows the number of rows that the file states, or -1
 * @param splittable whether reading can start in the middle
 */
record TextFile(
    InputFile file,
    TextDecoder decoder,
    @Nullable Character delimiter,
    Dialect dialect,
    Numbers numbers,
    List<String> header,
    List<String> columns,
    int required,
    long start,
    long firstLine,
    boolean vocabulary,
    long declaredRows,
    boolean splittable,
    List<String> notes)
    implements Serializable {

  /** The rules for quotes and comments. */
  enum Dialect {
    /** A table of numbers, with quotes and comments. */
    TABLE,
    /** A table of texts, any of which may look like a comment. */
    TEXTS,
    /** A text on each line, whatever it holds. */
    LINES,
    /** A word and its values on each line, without quotes. */
    WORD_VECTORS
  }

  /** Whether the columns' names are the user's. */
  boolean named() {
    return delimiter == null || !header.isEmpty();
  }

  /** The size of the work of reading it. Text shrinks to about a third in gzip. */
  long cost() {
    return Workers.OPEN_BYTES + file.length() * (splittable ? 1 : 3);
  }

  /** A later piece of a table that was cut up has the columns of the first piece. */
  TextFile continuing(TextFile first) {
    return new TextFile(
        file,
        decoder,
        delimiter,
        dialect,
        numbers,
        first.header,
        first.columns,
        first.required,
        start,
        firstLine,
        vocabulary,
        declaredRows,
        splittable,
        notes);
  }
}
