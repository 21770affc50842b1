package geodesic.internal.format;

import geodesic.internal.network.Floats;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;

/**
 * A row-major array of numbers, as it is stored.
 *
 * @param bytes little-endian. A tensor that was read shares them with its file.
 */
public record Tensor(Type type, int[] shape, ByteBuffer bytes) {
  /** The safetensors element types in use. */
  public enum Type {
    F32(4),
    F64(8),
    I32(4),
    I64(8);

    final int bytes;

    Type(int bytes) {
      this.bytes = bytes;
    }
  }

  /** Checks that the shape fits the bytes. */
  public Tensor {
    long count = Arrays.stream(shape).asLongStream().reduce(1, Math::multiplyExact);
    if (count * type.bytes != bytes.remaining()) {
      throw new IllegalArgumentException(
          bytes.remaining() / type.bytes
              + " values do not have the shape "
              + Arrays.toString(shape));
    }
  }

  private static Tensor zeros(Type type, long count, int... shape) {
    return new Tensor(type, shape, ByteBuffer.allocate(Math.toIntExact(count * type.bytes)));
  }

  /** A view of the bytes with a position of its own. */
  @Override
  public ByteBuffer bytes() {
    return bytes.duplicate().order(ByteOrder.LITTLE_ENDIAN);
  }

  /** A float32 tensor. */
  public static Tensor of(float[] values, int... shape) {
    Tensor tensor = zeros(Type.F32, values.length, shape);
    tensor.bytes().asFloatBuffer().put(values);
    return tensor;
  }

  /** A float64 tensor. */
  public static Tensor of(double[] values, int... shape) {
    Tensor tensor = zeros(Type.F64, values.length, shape);
    tensor.bytes().asDoubleBuffer().put(values);
    return tensor;
  }

  /** An int32 tensor. */
  public static Tensor of(int[] values, int... shape) {
    Tensor tensor = zeros(Type.I32, values.length, shape);
    tensor.bytes().asIntBuffer().put(values);
    return tensor;
  }

  /** An int64 tensor. */
  public static Tensor of(long[] values, int... shape) {
    Tensor tensor = zeros(Type.I64, values.length, shape);
    tensor.bytes().asLongBuffer().put(values);
    return tensor;
  }

  /** A float64 matrix of equally long rows. */
  public static Tensor ofRows(double[][] rows) {
    double[] flat = Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    return of(flat, rows.length, rows.length == 0 ? 0 : rows[0].length);
  }

  /** A float32 matrix of one or more equally long rows. */
  public static Tensor ofRows(float[][] rows) {
    int width = rows[0].length;
    Tensor tensor = zeros(Type.F32, (long) rows.length * width, rows.length, width);
    Arrays.stream(rows).forEach(tensor.bytes().asFloatBuffer()::put);
    return tensor;
  }

  private int count() {
    return bytes.remaining() / type.bytes;
  }

  /** The values as doubles. */
  public double[] values() {
    ByteBuffer data = bytes();
    double[] values = new double[count()];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          switch (type) {
            case F32 -> data.getFloat();
            case F64 -> data.getDouble();
            case I32 -> data.getInt();
            case I64 -> (double) data.getLong();
          };
    }
    return values;
  }

  /** The values as floats. */
  public float[] floats() {
    if (type != Type.F32) {
      return Floats.of(values());
    }
    float[] values = new float[count()];
    bytes().asFloatBuffer().get(values);
    return values;
  }

  /** The values as integers. */
  public int[] ints() {
    if (type != Type.I32) {
      return Arrays.stream(values()).mapToInt(value -> (int) value).toArray();
    }
    int[] values = new int[count()];
    bytes().asIntBuffer().get(values);
    return values;
  }

  /** The values of an int64 tensor. */
  public long[] longs() {
    long[] values = new long[count()];
    bytes().asLongBuffer().get(values);
    return values;
  }

  /** The rows of a matrix. */
  public double[][] rows() {
    double[] values = values();
    double[][] rows = new double[shape[0]][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(values, i * shape[1], (i + 1) * shape[1]));
    return rows;
  }

  /** The rows of a matrix, as floats. */
  public float[][] floatRows() {
    FloatBuffer values = type == Type.F32 ? bytes().asFloatBuffer() : FloatBuffer.wrap(floats());
    float[][] rows = Floats.zeros(shape[0], shape[1]);
    Arrays.stream(rows).forEach(values::get);
    return rows;
  }
}
