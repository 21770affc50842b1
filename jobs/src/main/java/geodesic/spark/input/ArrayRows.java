package geodesic.spark.input;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Steps through a run of an array's rows, a block at a time, whichever order it is stored in. */
final class ArrayRows implements AutoCloseable {
  private final Storage storage;
  private final ArrayFile array;
  private final long end;
  private final int blockRows;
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
    int rowBytes = array.dimension() * array.width();
    // Fortran order takes one read for each column of a block, so its blocks are large.
    int blockBytes = array.fortran() ? 32 << 20 : 1 << 18;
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
    nextRow += filled;
    row = 0;
    return true;
  }

  double real(int column) {
    return array.real(block, index(column));
  }

  /** The value as a long, or null if it is not a whole number that a long holds. */
  @Nullable Long whole(int column) {
    double value = real(column);
    if (array.isIntegral()) {
      long exact = array.integer(block, index(column));
      return (exact < 0) == (value < 0) ? Long.valueOf(exact) : null;
    }
    return value == Math.rint(value) && Math.abs(value) < 0x1p53
        ? Long.valueOf((long) value)
        : null;
  }

  private int index(int column) {
    return array.fortran() ? stored[column] * filled + row : row * stored.length + column;
  }

  private void readRows() throws IOException {
    int rowBytes = stored.length * array.width();
    if (in == null) {
      in = storage.open(array.file(), array.start() + nextRow * rowBytes);
    }
    read(in, 0, filled * rowBytes);
    if (array.gzip() && nextRow + filled == array.rows()) {
      in.read(); // Gzip compares its checksum only on reaching the end.
    }
  }

  private void readColumns() throws IOException {
    int width = array.width();
    try (InputStream columns = storage.open(array.file(), array.start() + nextRow * width)) {
      for (int column = 0; column < stored.length; column++) {
        Storage.skip(columns, column == 0 ? 0 : (array.rows() - filled) * width);
        read(columns, column * filled * width, filled * width);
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
