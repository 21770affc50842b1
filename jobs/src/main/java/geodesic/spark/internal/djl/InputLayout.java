package geodesic.spark.internal.djl;

import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.onnxruntime.platform.Fp16Conversions;
import geodesic.BadInputException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How flat rows become a model's input tensor.
 *
 * @param shape the shape of one row in the tensor
 * @param transposedRows a row is read as a matrix of this many rows and written transposed, which
 *     moves an image's channels from first to last or back; 1 keeps the order
 * @param batch the number of rows that the model insists on, {@link #ANY_BATCH} or {@link #NO_AXIS}
 */
record InputLayout(List<Integer> shape, int transposedRows, int batch, DataType type)
    implements Serializable {
  static final int ANY_BATCH = 0;
  static final int NO_AXIS = -1;

  private static final List<Integer> CHANNEL_COUNTS = List.of(1, 3, 4);
  private static final List<DataType> FLOAT_TYPES =
      List.of(DataType.FLOAT32, DataType.FLOAT64, DataType.FLOAT16, DataType.BFLOAT16);

  // Only a collection frees direct memory, so each thread keeps using one buffer.
  private static final ThreadLocal<ByteBuffer> BUFFER =
      ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(0));

  /** A shape that a row could be given in. */
  private record View(List<Integer> shape, int transposedRows) {
    static View of(Integer... shape) {
      return new View(List.of(shape), 1);
    }
  }

  /**
   * The layouts worth trying, the likeliest first.
   *
   * @param wanted the shape that the user asked for, or an empty list
   */
  static List<InputLayout> candidates(
      List<Integer> row, List<Integer> wanted, LoadedModel.@Nullable Declared declared) {
    List<View> views = wanted.isEmpty() ? views(row) : List.of(view(row, wanted));
    List<InputLayout> layouts = new ArrayList<>();
    if (declared == null || declared.shape().isEmpty()) {
      List<DataType> types = declared == null ? FLOAT_TYPES : List.of(declared.type());
      types.forEach(type -> views.forEach(view -> layouts.add(layout(view, ANY_BATCH, type))));
      return layouts;
    }
    List<Integer> whole = declared.shape();
    int batch = Math.max(ANY_BATCH, whole.get(0));
    for (View view : fitting(views, whole.subList(1, whole.size()), row, wanted.isEmpty())) {
      layouts.add(layout(view, batch, declared.type()));
    }
    if (layouts.isEmpty()) {
      for (View view : fitting(views, whole, row, wanted.isEmpty())) {
        layouts.add(layout(view, NO_AXIS, declared.type()));
      }
    }
    return layouts;
  }

  static int size(List<Integer> shape) {
    long size = 1;
    for (int length : shape) {
      size = Math.min(size * length, Integer.MAX_VALUE);
    }
    return (int) size;
  }

  InputLayout oneRowACall() {
    return new InputLayout(shape, transposedRows, 1, type);
  }

  /** How many rows a call holds that is to carry the given number. */
  int rowsInCall(int rows) {
    return batch == ANY_BATCH ? rows : Math.max(1, batch);
  }

  Shape tensorShape(int rows) {
    Stream<Integer> axis = batch == NO_AXIS ? Stream.empty() : Stream.of(rowsInCall(rows));
    return new Shape(Stream.concat(axis, shape.stream()).mapToLong(Integer::longValue).toArray());
  }

  /** Made-up rows, always the same, with values from 0 to 1. */
  List<double[]> trialRows(int count) {
    SplittableRandom random = new SplittableRandom(0);
    boolean whole = !FLOAT_TYPES.contains(type);
    return Stream.generate(
            () -> random.doubles(size(shape)).map(v -> whole ? Math.rint(v) : v).toArray())
        .limit(count)
        .toList();
  }

  /** Packs rows into this thread's buffer. The last row is repeated to fill a fixed batch. */
  ByteBuffer pack(List<double[]> rows) {
    int count = rowsInCall(rows.size());
    int size = size(shape);
    // The engine gets bfloat16 as float32, and converts it.
    int width = type == DataType.BFLOAT16 ? Float.BYTES : type.getNumOfBytes();
    int bytes = Math.toIntExact((long) count * size * width);
    if (BUFFER.get().capacity() < bytes) {
      BUFFER.set(ByteBuffer.allocateDirect(bytes));
    }
    ByteBuffer buffer = BUFFER.get().slice(0, bytes).order(ByteOrder.nativeOrder());
    int columns = size / transposedRows;
    for (int r = 0; r < count; r++) {
      double[] row = rows.get(Math.min(r, rows.size() - 1));
      for (int column = 0; column < columns; column++) {
        for (int i = column; i < size; i += columns) {
          put(buffer, row[i]);
        }
      }
    }
    return buffer.rewind();
  }

  private void put(ByteBuffer buffer, double value) {
    switch (type) {
      case FLOAT64 -> buffer.putDouble(value);
      case FLOAT16 -> buffer.putShort(Fp16Conversions.floatToFp16((float) value));
      case UINT8 -> buffer.put((byte) whole(value, 0, 255));
      case INT32 -> buffer.putInt((int) whole(value, Integer.MIN_VALUE, Integer.MAX_VALUE));
      case INT64 -> buffer.putLong(whole(value, Long.MIN_VALUE, Long.MAX_VALUE));
      default -> buffer.putFloat((float) value);
    }
  }

  private long whole(double value, long least, long most) {
    if (value != Math.rint(value) || value < (double) least || value > (double) most) {
      throw new BadInputException(
          "The model takes %s values, but a row holds %s. For images, add --raw-pixels."
              .formatted(type, value));
    }
    return (long) value;
  }

  private static InputLayout layout(View view, int batch, DataType type) {
    return new InputLayout(view.shape(), view.transposedRows(), batch, type);
  }

  private static View view(List<Integer> row, List<Integer> shape) {
    return views(row).stream()
        .filter(view -> view.shape().equals(shape))
        .findFirst()
        .orElse(new View(shape, 1));
  }

  /** PyTorch's conventions come first: channels before height and width. */
  private static List<View> views(List<Integer> row) {
    int size = size(row);
    if (row.size() == 1) {
      List<View> views = new ArrayList<>(List.of(View.of(size)));
      for (int channels : new int[] {1, 3}) {
        int side = (int) Math.round(Math.sqrt((double) size / channels));
        if (channels * side * side == size) {
          views.add(View.of(channels, side, side));
          views.add(View.of(side, side, channels));
        }
      }
      views.add(View.of(1, size));
      views.add(View.of(size, 1, 1));
      return views;
    }
    if (row.size() == 2) {
      return imageViews(1, row.get(0), row.get(1), false);
    }
    if (row.size() == 3 && CHANNEL_COUNTS.contains(row.get(0))) {
      return imageViews(row.get(0), row.get(1), row.get(2), false);
    }
    if (row.size() == 3 && CHANNEL_COUNTS.contains(row.get(2))) {
      return imageViews(row.get(2), row.get(0), row.get(1), true);
    }
    List<Integer> oneChannel = Stream.concat(Stream.of(1), row.stream()).toList();
    return List.of(new View(row, 1), new View(oneChannel, 1), View.of(size));
  }

  private static List<View> imageViews(int channels, int height, int width, boolean channelsLast) {
    int toFirst = channelsLast ? height * width : 1;
    int toLast = channelsLast ? 1 : channels;
    List<View> views = new ArrayList<>();
    views.add(new View(List.of(channels, height, width), toFirst));
    views.add(new View(List.of(channels * height * width), toFirst));
    views.add(new View(List.of(height, width, channels), toLast));
    if (channels == 1) {
      views.add(View.of(height, width));
    }
    return views;
  }

  /** The views that match a declared shape, or else that shape itself if rows can take it. */
  private static List<View> fitting(
      List<View> views, List<Integer> declared, List<Integer> row, boolean mayReshape) {
    List<View> fitting = views.stream().filter(view -> matches(view.shape(), declared)).toList();
    // Reshaping an image to another height and width would scramble it.
    boolean flat = row.size() == 1 || declared.stream().filter(length -> length != 1).count() <= 1;
    if (!fitting.isEmpty() || !mayReshape || !flat) {
      return fitting;
    }
    List<Integer> known = declared.stream().filter(length -> length > 0).toList();
    int rest = size(row) / size(known);
    List<Integer> solved = declared.stream().map(length -> length > 0 ? length : rest).toList();
    boolean fits = declared.size() - known.size() <= 1 && size(solved) == size(row);
    return fits ? List.of(new View(solved, 1)) : List.of();
  }

  private static boolean matches(List<Integer> shape, List<Integer> declared) {
    if (shape.size() != declared.size()) {
      return false;
    }
    for (int axis = 0; axis < shape.size(); axis++) {
      if (declared.get(axis) > 0 && !declared.get(axis).equals(shape.get(axis))) {
        return false;
      }
    }
    return true;
  }
}
