package geodesic.internal.network;

/** Arithmetic on rows of floats, on this JVM's best kernel. */
public final class Floats {
  /** The columns of the dense matrix in a {@link #sparseProduct}. */
  public static final int COLUMNS = 32;

  /**
   * The points that {@link #squaredDistances} takes together: four SIMD vectors of the widest kind.
   */
  public static final int GROUP = 64;

  /** The queries that are compared with a group at once, so that each load serves four sums. */
  public static final int QUERIES = 4;

  private static final Kernel KERNEL = Kernels.chosen();

  private Floats() {}

  public static float squaredDistance(float[] a, float[] b) {
    return KERNEL.squaredDistance(a, b, 0, a.length);
  }

  /** The squared distance in the coordinates from one up to another. */
  public static float squaredDistance(float[] a, float[] b, int from, int to) {
    return KERNEL.squaredDistance(a, b, from, to);
  }

  /**
   * Writes the squared distances from a point to many, in the first coordinates.
   *
   * @param groups the many, as [point / GROUP][coordinate][point % GROUP]
   */
  public static void squaredDistances(float[] groups, int coordinates, float[] point, float[] out) {
    KERNEL.squaredDistances(groups, coordinates, point, out);
  }

  /**
   * Writes the squared distances from {@link #QUERIES} queries to one group, as [query][point]. The
   * last query stands in for those past the end.
   *
   * @param group as [coordinate][point]
   */
  public static void squaredDistances(float[] group, float[][] queries, int first, float[] out) {
    int last = queries.length - 1;
    KERNEL.squaredDistances(
        group,
        queries[first],
        queries[Math.min(first + 1, last)],
        queries[Math.min(first + 2, last)],
        queries[Math.min(first + 3, last)],
        out);
  }

  /** Whether any of the {@link #GROUP} values that start at an index is below a bound. */
  public static boolean anyBelow(float[] values, int from, float bound) {
    return KERNEL.anyBelow(values, from, bound);
  }

  public static float distance(float[] a, float[] b) {
    return (float) Math.sqrt(squaredDistance(a, b));
  }

  public static float dot(float[] a, float[] b) {
    return KERNEL.dot(a, b);
  }

  /** Sets {@code out = p * a + q * b}. The output may be one of the inputs. */
  public static void combine(float[] out, float p, float[] a, float q, float[] b) {
    KERNEL.combine(out, p, a, q, b, 0, b);
  }

  /** Sets {@code out = p * a + q * b + r * c}. The output may be one of the inputs. */
  public static void combine(
      float[] out, float p, float[] a, float q, float[] b, float r, float[] c) {
    KERNEL.combine(out, p, a, q, b, r, c);
  }

  /**
   * Multiplies a sparse matrix in compressed rows by a dense one of {@link #COLUMNS} columns.
   *
   * @param starts where each row's entries begin, and where the last row's end
   * @param diagonal the value on the whole diagonal, which has no entries
   */
  public static void sparseProduct(
      int[] starts, int[] columns, float[] values, float diagonal, float[] in, float[] out) {
    KERNEL.sparseProduct(starts, columns, values, diagonal, in, out);
  }

  /** So many rows of zeros. */
  public static float[][] zeros(int count, int dimension) {
    float[][] rows = new float[count][];
    for (int i = 0; i < count; i++) {
      rows[i] = new float[dimension];
    }
    return rows;
  }

  public static float[] of(double[] values) {
    float[] narrow = new float[values.length];
    for (int i = 0; i < narrow.length; i++) {
      narrow[i] = (float) values[i];
    }
    return narrow;
  }

  public static double[] widened(float[] values) {
    double[] wide = new double[values.length];
    for (int i = 0; i < wide.length; i++) {
      wide[i] = values[i];
    }
    return wide;
  }
}
