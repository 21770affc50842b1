package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.text.Numbers;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Steps through a run of an array's rows, a block at a time, whichever order it is stored in. */
final class ArrayRows implements AutoCloseable {

  /** Rows are read in blocks that fit a processor's cache. */
  private static final int BLOCK_BYTES = 1 << 18;

  /** Fortran order takes one read for each column of a block, so its blocks are large. */
  private static final int FORTRAN_BLOCK_BYTES = 32 << 20;

  private final Storage storage;
  private final ArrayFile array;
  private final long end;
  private final int blockRows;
  private final int rowBytes;
  private final int width;
  private final char kind;
  private final ByteBuffer block;

  /** Where each value of a row stands among the stored values of that row. */
  private final int[] stored;

  private @Nullable InputStream in;
  private long nextRow;
  private int filled;
  private int row;

  ArrayRows(Storage storage, ArrayFile array, long from, long to) {
    this.storage = storage;
    this.array = array;
    nextRow = from;
    end = to;
    width = array.width();
    kind = array.type().charAt(0);
    rowBytes = array.prefix() + array.dimension() * width;

    int blockBytes = array.fortran() ? FORTRAN_BLOCK_BYTES : BLOCK_BYTES;
    blockRows = (int) Math.max(1, Math.min(to - from, blockBytes / rowBytes));
    block =
        ByteBuffer.allocate(blockRows * rowBytes)
            .order(array.bigEndian() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    stored =
        IntStream.range(0, array.dimension())
            .map(i -> array.fortran() ? reversed(array.shape(), i) : i)
            .toArray();
  }

  private static int reversed(List<Integer> shape, int index) {
    int result = 0;
    int rest = index;
    for (int axis = shape.size() - 1; axis >= 0; axis--) {
      result = result * shape.get(axis) + rest % shape.get(axis);
      rest /= shape.get(axis);
    }
    return result;
  }

  /** Moves to the next row, if there is one. */
  boolean advance() {
    if (++row < filled) {
      return true;
    }
    if (nextRow == end) {
      return false;
    }
    filled = (int) Math.min(blockRows, end - nextRow);
    try {
      if (array.fortran()) {
        readColumns();
      } else {
        readRows();
      }
    } catch (IOException e) {
      throw array.file().unreadable(e);
    }
    for (int i = 0; array.counted() && i < filled; i++) {
      if (block.getInt(i * rowBytes) != stored.length) {
        throw new BadInputException(
            "%s, row %s, says that it has %s values, where the first has %s. Save rows of one length."
                .formatted(
                    array.shown(), nextRow + i + 1, block.getInt(i * rowBytes), stored.length));
      }
    }
    nextRow += filled;
    row = 0;
    return true;
  }

  double real(int column) {
    int at = offset(column);
    if (kind == 'g') {
      return Float.intBitsToFloat(block.getShort(at) << 16);
    } else if (kind != 'f') {
      long value = integer(at);
      return value < 0 && kind == 'u' ? (double) value + 0x1p64 : (double) value;
    }
    return switch (width) {
      case 2 -> Numbers.half(block.getShort(at));
      case 4 -> block.getFloat(at);
      default -> block.getDouble(at);
    };
  }

  /** The value of an array of text, which NumPy pads with zeros. */
  String text(int column) {
    Charset charset =
        Charset.forName(kind == 'S' ? "UTF-8" : array.bigEndian() ? "UTF-32BE" : "UTF-32LE");
    return StringUtils.stripEnd(new String(block.array(), offset(column), width, charset), "\0");
  }

  private long integer(int at) {
    boolean signed = kind == 'i';
    return switch (width) {
      case 1 -> signed ? block.get(at) : block.get(at) & 0xffL;
      case 2 -> signed ? block.getShort(at) : block.getShort(at) & 0xffffL;
      case 4 -> signed ? block.getInt(at) : block.getInt(at) & 0xffffffffL;
      default -> block.getLong(at);
    };
  }

  /** The value as a long, or null if it is not a whole number that a long holds. */
  @Nullable Long whole(int column) {
    double value = real(column);
    if (array.isIntegral()) {
      long exact = integer(offset(column));
      return (exact < 0) == (value < 0) ? Long.valueOf(exact) : null;
    }
    return value == Math.rint(value) && Math.abs(value) < 0x1p53
        ? Long.valueOf((long) value)
        : null;
  }

  private int offset(int column) {
    return array.fortran()
        ? (stored[column] * filled + row) * width
        : row * rowBytes + array.prefix() + column * width;
  }

  private void readRows() throws IOException {

    if (in == null) {
      in = array.content().open(storage, array.start() + nextRow * rowBytes);
    }
    read(in, 0, filled * rowBytes);
    if (array.content().packed() && nextRow + filled == array.rows()) {
      in.read(); // The checksum is compared only on reaching the end.
    }
  }

  private void readColumns() throws IOException {

    try (InputStream columns = array.content().open(storage, array.start() + nextRow * width)) {
      for (int column = 0; column < stored.length; column++) {
        Storage.skip(columns, column == 0 ? 0 : (array.rows() - filled) * width);
        read(columns, column * filled * width, filled * width);
      }
      if (array.content().packed() && nextRow + filled == array.rows()) {
        columns.read();
      }
    }
  }

  private void read(InputStream from, int at, int bytes) throws IOException {
    if (from.readNBytes(block.array(), at, bytes) < bytes) {
      throw new EOFException();
    }
  }

  @Override
  public void close() {
    try {
      if (in != null) {
        in.close();
      }
    } catch (IOException e) {
      throw array.file().unreadable(e);
    }
  }
}
