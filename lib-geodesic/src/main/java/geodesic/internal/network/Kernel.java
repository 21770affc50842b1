package geodesic.internal.network;

/**
 * The arithmetic of a network on one tile of points, and that of single rows.
 *
 * <p>A tile holds feature {@code f} of point {@code p} at {@code f * tile() + p}. Vector lanes thus
 * run across points: no layer width wastes lanes, and a point's result does not depend on the
 * points beside it.
 */
interface Kernel {
  /** Outputs that are computed together. Layers are padded to a multiple of it. */
  int BLOCK = 4;

  /** The points in a tile. */
  int tile();

  /**
   * Sets {@code out = weights * in + bias}, for {@code bias.length} outputs.
   *
   * @param weights laid out as [output / BLOCK][input][output % BLOCK]
   */
  void affine(float[] weights, float[] bias, int inputs, float[] in, float[] out);

  /** Applies ELU to the first {@code size} values, and stores its slope at each. */
  void elu(float[] values, float[] slopes, int size);

  /** Applies Leaky ReLU to the first {@code size} values, and stores its slope at each. */
  void leakyRelu(float[] values, float[] slopes, int size, float leak);

  /** Multiplies the first {@code size} values by their factors. */
  void multiply(float[] values, float[] factors, int size);

  /** The squared distance of two rows in the coordinates from one up to another. */
  float squaredDistance(float[] a, float[] b, int from, int to);

  /** See {@link Floats#squaredDistances(float[], int, float[], float[])}. */
  void squaredDistances(float[] groups, int coordinates, float[] point, float[] out);

  /** See {@link Floats#squaredDistances(float[], float[][], int, float[])}. */
  void squaredDistances(float[] group, float[] a, float[] b, float[] c, float[] d, float[] out);

  /** See {@link Floats#anyBelow}. */
  boolean anyBelow(float[] values, int from, float bound);

  /** See {@link Shorts#largestExcess}. */
  int largestExcess(short[] values, int from, short[] lows, short[] highs);

  /** The inner product of two rows. */
  float dot(float[] a, float[] b);

  /** Sets the row {@code out = p * a + q * b + r * c}. */
  void combine(float[] out, float p, float[] a, float q, float[] b, float r, float[] c);

  /** See {@link Floats#sparseProduct}. */
  void sparseProduct(
      int[] starts, int[] columns, float[] values, float diagonal, float[] in, float[] out);
}
