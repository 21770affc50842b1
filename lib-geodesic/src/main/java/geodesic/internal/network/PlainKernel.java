package geodesic.internal.network;

import java.util.Arrays;

/**
 * The kernel in plain Java, for JVMs without the Vector API.
 *
 * <p>It is written for the JIT compiler's auto-vectoriser, which handles only short loops without
 * branches whose arrays all have the same index.
 */
final class PlainKernel implements Kernel {
  private static final int TILE = 256;

  /** Below this argument, exp(x) - 1 rounds to -1 in floats. */
  private static final float DEEPEST = -17;

  @Override
  public int tile() {
    return TILE;
  }

  @Override
  public void affine(float[] weights, float[] bias, int inputs, float[] in, float[] out) {
    float[][] rows = new float[inputs][];
    Arrays.setAll(rows, input -> Arrays.copyOfRange(in, input * TILE, (input + 1) * TILE));
    float[] sum = new float[TILE];
    for (int output = 0; output < bias.length; output++) {
      Arrays.fill(sum, bias[output]);
      int at = output / BLOCK * inputs * BLOCK + output % BLOCK;
      int input = 0;
      for (; input + 4 <= inputs; input += 4) {
        addFour(sum, rows, input, weights, at + input * BLOCK);
      }
      for (; input < inputs; input++) {
        addOne(sum, rows[input], weights[at + input * BLOCK]);
      }
      System.arraycopy(sum, 0, out, output * TILE, TILE);
    }
  }

  private static void addFour(float[] sum, float[][] rows, int first, float[] weights, int at) {
    float[] a = rows[first];
    float[] b = rows[first + 1];
    float[] c = rows[first + 2];
    float[] d = rows[first + 3];
    float wa = weights[at];
    float wb = weights[at + BLOCK];
    float wc = weights[at + 2 * BLOCK];
    float wd = weights[at + 3 * BLOCK];
    for (int p = 0; p < sum.length; p++) {
      sum[p] += (wa * a[p] + wb * b[p]) + (wc * c[p] + wd * d[p]);
    }
  }

  private static void addOne(float[] sum, float[] row, float weight) {
    for (int p = 0; p < sum.length; p++) {
      sum[p] += weight * row[p];
    }
  }

  @Override
  public void elu(float[] values, float[] slopes, int size) {
    for (int i = 0; i < size; i++) {
      slopes[i] = Math.max(DEEPEST, Math.min(values[i], 0)) / 64;
    }
    // This finds exp(x) - 1 from the Taylor series at x / 64, and then doubles the argument six
    // times.
    for (int i = 0; i < size; i++) {
      float x = slopes[i];
      slopes[i] = x * (1 + x * (1 / 2f + x * (1 / 6f + x * (1 / 24f))));
    }
    for (int i = 0; i < size; i++) {
      slopes[i] = doubled(doubled(doubled(doubled(doubled(doubled(slopes[i]))))));
    }
    for (int i = 0; i < size; i++) {
      values[i] = Math.max(values[i], 0) + slopes[i];
      slopes[i] += 1;
    }
  }

  /** Turns exp(x) - 1 into exp(2x) - 1. Squaring exp(x) itself would lose precision. */
  private static float doubled(float e) {
    return e * (e + 2);
  }

  @Override
  public void leakyRelu(float[] values, float[] slopes, int size, float leak) {
    for (int i = 0; i < size; i++) {
      slopes[i] = values[i] > 0 ? 1 : leak;
      values[i] *= slopes[i];
    }
  }

  @Override
  public void multiply(float[] values, float[] factors, int size) {
    for (int i = 0; i < size; i++) {
      values[i] *= factors[i];
    }
  }

  @Override
  public float squaredDistance(float[] a, float[] b, int from, int to) {
    float sum = 0;
    for (int i = from; i < to; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
  }

  @Override
  public void squaredDistances(float[] groups, int coordinates, float[] point, float[] out) {
    for (int first = 0; first * coordinates < groups.length; first += Floats.GROUP) {
      Arrays.fill(out, first, first + Floats.GROUP, 0);
      for (int f = 0; f < coordinates; f++) {
        int at = first * coordinates + f * Floats.GROUP;
        for (int p = 0; p < Floats.GROUP; p++) {
          float difference = groups[at + p] - point[f];
          out[first + p] += difference * difference;
        }
      }
    }
  }

  @Override
  public void squaredDistances(
      float[] group, float[] a, float[] b, float[] c, float[] d, float[] out) {
    float[][] queries = {a, b, c, d};
    float[] squares = new float[Floats.GROUP];
    for (int n = 0; n < queries.length; n++) {
      squaredDistances(group, a.length, queries[n], squares);
      System.arraycopy(squares, 0, out, n * Floats.GROUP, Floats.GROUP);
    }
  }

  @Override
  public boolean anyBelow(float[] values, int from, float bound) {
    for (int p = from; p < from + Floats.GROUP; p++) {
      if (values[p] < bound) {
        return true;
      }
    }
    return false;
  }

  @Override
  public int largestExcess(short[] values, int from, short[] lows, short[] highs) {
    int largest = 0;
    for (int i = 0; i < lows.length; i++) {
      largest =
          Math.max(largest, Math.max(lows[i] - values[from + i], values[from + i] - highs[i]));
    }
    return largest;
  }

  @Override
  public float dot(float[] a, float[] b) {
    float sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  @Override
  public void combine(float[] out, float p, float[] a, float q, float[] b, float r, float[] c) {
    for (int i = 0; i < out.length; i++) {
      out[i] = p * a[i] + q * b[i] + r * c[i];
    }
  }

  @Override
  public void sparseProduct(
      int[] starts, int[] columns, float[] values, float diagonal, float[] in, float[] out) {
    float[] sum = new float[Floats.COLUMNS];
    for (int row = 0; row + 1 < starts.length; row++) {
      for (int c = 0; c < sum.length; c++) {
        sum[c] = diagonal * in[row * sum.length + c];
      }
      for (int at = starts[row]; at < starts[row + 1]; at++) {
        for (int c = 0; c < sum.length; c++) {
          sum[c] += values[at] * in[columns[at] * sum.length + c];
        }
      }
      System.arraycopy(sum, 0, out, row * sum.length, sum.length);
    }
  }
}
