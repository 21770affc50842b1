package geodesic.internal.format;

import geodesic.internal.network.Floats;
import java.util.Arrays;

/** A row-major array of numbers, with the type in which it is stored. */
public record Tensor(Type type, int[] shape, double[] values) {
  /** The safetensors element types in use. A double holds each of them exactly. */
  public enum Type {
    F32(4),
    F64(8),
    I32(4);

    final int bytes;

    Type(int bytes) {
      this.bytes = bytes;
    }
  }

  /** Checks that the shape fits the values. */
  public Tensor {
    if (Arrays.stream(shape).asLongStream().reduce(1, Math::multiplyExact) != values.length) {
      throw new IllegalArgumentException(
          values.length + " values do not have the shape " + Arrays.toString(shape));
    }
  }

  /** A float32 tensor. */
  public static Tensor of(float[] values, int... shape) {
    return new Tensor(Type.F32, shape, Floats.widened(values));
  }

  /** A float64 tensor. */
  public static Tensor of(double[] values, int... shape) {
    return new Tensor(Type.F64, shape, values);
  }

  /** An int32 tensor. */
  public static Tensor of(int[] values, int... shape) {
    return new Tensor(Type.I32, shape, Arrays.stream(values).asDoubleStream().toArray());
  }

  /** A float64 matrix of equally long rows. */
  public static Tensor ofRows(double[][] rows) {
    double[] flat = Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    return of(flat, rows.length, rows.length == 0 ? 0 : rows[0].length);
  }

  /** A float32 matrix of one or more equally long rows. */
  public static Tensor ofRows(float[][] rows) {
    int width = rows[0].length;
    double[] flat = new double[rows.length * width];
    Arrays.setAll(flat, at -> rows[at / width][at % width]);
    return new Tensor(Type.F32, new int[] {rows.length, width}, flat);
  }

  /** The rows of a matrix, as floats. */
  public float[][] floatRows() {
    float[][] rows = new float[shape[0]][];
    Arrays.setAll(
        rows, i -> Floats.of(Arrays.copyOfRange(values, i * shape[1], (i + 1) * shape[1])));
    return rows;
  }

  /** The values as floats. */
  public float[] floats() {
    return Floats.of(values);
  }

  /** The values as integers. */
  public int[] ints() {
    return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
  }

  /** The rows of a matrix. */
  public double[][] rows() {
    double[][] rows = new double[shape[0]][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(values, i * shape[1], (i + 1) * shape[1]));
    return rows;
  }
}
