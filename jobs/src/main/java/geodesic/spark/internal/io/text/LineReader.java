package geodesic.spark.internal.io.text;

import geodesic.BadInputException;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/** Lines with their byte offsets, ended by LF, CRLF or CR, from any offset in a file. */
public final class LineReader implements AutoCloseable {
  /** A line, the offset at which it starts, and its number. */
  public record Line(String text, long offset, long number) {}

  private final InputFile file;
  private final TextDecoder decoder;
  private final InputStream in;
  private final boolean numbered;
  private final Deque<Line> returned = new ArrayDeque<>();
  private final byte[] buffer = new byte[1 << 16];
  private byte[] line = new byte[1 << 10];
  private int at;
  private int filled;
  private long offset;
  private long number;
  private @Nullable String guessed;

  /**
   * Starts at the first line that begins at or after an offset. {@code firstLine} is that line's
   * number, or 0 while it is not known.
   */
  @SuppressWarnings("deprecation") // The builder is newer than the commons-io of some clusters.
  public LineReader(
      Storage storage, InputFile file, TextDecoder decoder, long start, long firstLine) {
    this.file = file;
    this.decoder = decoder;
    numbered = firstLine > 0;
    number = firstLine;
    offset = Math.max(0, start - 1);
    try {
      String wide = decoder.wide();
      if (wide == null) {
        in = storage.open(file, offset);
      } else {
        in =
            new ReaderInputStream(
                new InputStreamReader(storage.open(file, 0), Charset.forName(wide)),
                StandardCharsets.UTF_8);
        Storage.skip(in, offset);
      }
      if (start > 0) {
        readBytes();
      }
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  /** Where the next line starts. */
  public long offset() {
    return returned.isEmpty() ? offset : returned.getFirst().offset();
  }

  /** The number of the next line. */
  long number() {
    return returned.isEmpty() ? number : returned.getFirst().number();
  }

  /** The first line whose code page had to be guessed. */
  @Nullable String guessed() {
    return guessed;
  }

  /** Puts back lines that were read ahead. */
  void unread(List<Line> lines) {
    for (int i = lines.size() - 1; i >= 0; i--) {
      returned.addFirst(lines.get(i));
    }
  }

  public @Nullable Line next() {
    if (!returned.isEmpty()) {
      return returned.removeFirst();
    }
    long start = offset;
    int length;
    try {
      length = readBytes();
    } catch (IOException e) {
      throw file.unreadable(e);
    }
    if (length < 0) {
      return null;
    }
    String text = decoder.decode(line, length);
    if (text == null) {
      text = decoder.guess(line, length);
      if (text == null) {
        throw new BadInputException(
            "%s is not %s. Name its character set with --encoding, such as windows-1251, GBK or Shift_JIS."
                .formatted(place(start), Objects.requireNonNullElse(decoder.codePage(), "UTF-8")));
      }
      guessed = guessed == null ? text : guessed;
    }
    // Files that were joined have byte-order marks in the middle too.
    return new Line(text.startsWith("\ufeff") ? text.substring(1) : text, start, number++);
  }

  private int readBytes() throws IOException {
    long start = offset;
    int length = 0;
    while (fill()) {
      int from = at;
      while (at < filled && buffer[at] != '\n' && buffer[at] != '\r') {
        at++;
      }
      int needed = length + at - from;
      if (needed > SizeLimits.LINE_BYTES) {
        throw new BadInputException(
            "%s is longer than the limit of %s MiB for a line. Save one row a line."
                .formatted(place(start), SizeLimits.LINE_BYTES >> 20));
      }
      if (needed > line.length) {
        line = Arrays.copyOf(line, Math.max(needed, 2 * line.length));
      }
      System.arraycopy(buffer, from, line, length, at - from);
      length = needed;
      offset += at - from;
      if (at < filled) {
        offset++;
        if (buffer[at++] == '\r' && fill() && buffer[at] == '\n') {
          at++;
          offset++;
        }
        return length;
      }
    }
    return length == 0 ? -1 : length;
  }

  private boolean fill() throws IOException {
    if (at == filled) {
      at = 0;
      filled = in.readNBytes(buffer, 0, buffer.length);
    }
    return at < filled;
  }

  private String place(long start) {
    return file.shown() + (numbered ? ", line " + number : ", the line at byte " + start) + ",";
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }
}
