package geodesic.internal.network;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/** The kernel on {@code jdk.incubator.vector}. {@link Kernels} loads it by name. */
final class VectorKernel implements Kernel {
  private static final VectorSpecies<Float> SPECIES =
      FloatVector.SPECIES_PREFERRED.length() > 16
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();
  private static final VectorSpecies<Short> SHORTS = SPECIES.withLanes(short.class);

  /** AVX-512 and NEON have 32 registers. With AVX2's 16, the JIT would spill more than 8 sums. */
  private static final boolean WIDE = LANES != 8;

  private static final int TILE = (WIDE ? 4 : 2) * LANES;

  /**
   * Stands for the sums that a narrow tile lacks. The JIT keeps a variable's value even if no code
   * reads it, and only a constant needs no register. Otherwise it spills sums in about half of all
   * JVMs, and the network is then nearly three times slower.
   */
  private static final FloatVector UNUSED = FloatVector.zero(SPECIES);

  private static final VectorShuffle<Float> EIGHT_APART = SPECIES.iotaShuffle(8, 1, true);
  private static final VectorShuffle<Float> FOUR_APART = SPECIES.iotaShuffle(4, 1, true);

  private static final float LOG2_E = 1.442695f;

  /** Adding this rounds to an integer n, and leaves n + 127 in the lowest bits. */
  private static final float ROUNDER = 0x1.8p23f + 127;

  /** The bits of the depth below zero beyond which exp(x) - 1 rounds to -1 in floats. */
  private static final int DEEPEST = Float.floatToIntBits(20);

  VectorKernel() {
    if (LANES < 4) {
      throw new UnsupportedOperationException("this processor has no 128-bit vectors");
    }
  }

  @Override
  public String toString() {
    return SPECIES.vectorBitSize() + "-bit";
  }

  @Override
  public int tile() {
    return TILE;
  }

  @Override
  public void affine(float[] weights, float[] bias, int inputs, float[] in, float[] out) {
    for (int output = 0; output < bias.length; output += BLOCK) {
      block(weights, bias, inputs, in, out, output);
    }
  }

  /** Four outputs of the whole tile, summed in registers. */
  private static void block(
      float[] weights, float[] bias, int inputs, float[] in, float[] out, int output) {
    FloatVector s00 = constant(bias[output]);
    FloatVector s01 = s00;
    FloatVector s02 = WIDE ? s00 : UNUSED;
    FloatVector s03 = s02;
    FloatVector s10 = constant(bias[output + 1]);
    FloatVector s11 = s10;
    FloatVector s12 = WIDE ? s10 : UNUSED;
    FloatVector s13 = s12;
    FloatVector s20 = constant(bias[output + 2]);
    FloatVector s21 = s20;
    FloatVector s22 = WIDE ? s20 : UNUSED;
    FloatVector s23 = s22;
    FloatVector s30 = constant(bias[output + 3]);
    FloatVector s31 = s30;
    FloatVector s32 = WIDE ? s30 : UNUSED;
    FloatVector s33 = s32;
    int first = output * inputs;
    // Both indices are a constant multiple of the counter plus an offset, so the JIT compiler
    // hoists their bounds checks out of the loop.
    int offset = -first * (TILE / BLOCK);
    for (int at = first; at < first + inputs * BLOCK; at += BLOCK) {
      int from = at * (TILE / BLOCK) + offset;
      FloatVector w0 = constant(weights[at]);
      FloatVector w1 = constant(weights[at + 1]);
      FloatVector w2 = constant(weights[at + 2]);
      FloatVector w3 = constant(weights[at + 3]);
      FloatVector x0 = FloatVector.fromArray(SPECIES, in, from);
      FloatVector x1 = FloatVector.fromArray(SPECIES, in, from + LANES);
      s00 = x0.fma(w0, s00);
      s01 = x1.fma(w0, s01);
      s10 = x0.fma(w1, s10);
      s11 = x1.fma(w1, s11);
      s20 = x0.fma(w2, s20);
      s21 = x1.fma(w2, s21);
      s30 = x0.fma(w3, s30);
      s31 = x1.fma(w3, s31);
      if (WIDE) {
        FloatVector x2 = FloatVector.fromArray(SPECIES, in, from + 2 * LANES);
        FloatVector x3 = FloatVector.fromArray(SPECIES, in, from + 3 * LANES);
        s02 = x2.fma(w0, s02);
        s03 = x3.fma(w0, s03);
        s12 = x2.fma(w1, s12);
        s13 = x3.fma(w1, s13);
        s22 = x2.fma(w2, s22);
        s23 = x3.fma(w2, s23);
        s32 = x2.fma(w3, s32);
        s33 = x3.fma(w3, s33);
      }
    }
    int to = output * TILE;
    s00.intoArray(out, to);
    s01.intoArray(out, to + LANES);
    s10.intoArray(out, to + TILE);
    s11.intoArray(out, to + TILE + LANES);
    s20.intoArray(out, to + 2 * TILE);
    s21.intoArray(out, to + 2 * TILE + LANES);
    s30.intoArray(out, to + 3 * TILE);
    s31.intoArray(out, to + 3 * TILE + LANES);
    if (WIDE) {
      s02.intoArray(out, to + 2 * LANES);
      s03.intoArray(out, to + 3 * LANES);
      s12.intoArray(out, to + TILE + 2 * LANES);
      s13.intoArray(out, to + TILE + 3 * LANES);
      s22.intoArray(out, to + 2 * TILE + 2 * LANES);
      s23.intoArray(out, to + 2 * TILE + 3 * LANES);
      s32.intoArray(out, to + 3 * TILE + 2 * LANES);
      s33.intoArray(out, to + 3 * TILE + 3 * LANES);
    }
  }

  @Override
  public void elu(float[] values, float[] slopes, int size) {
    for (int i = 0; i < size; i += LANES) {
      FloatVector x = FloatVector.fromArray(SPECIES, values, i);
      // These are max(x, 0) and min(max(-x, 0), 20), taken on the floats' bits. The bits of
      // non-negative floats sort as their values do, and on x86 integer min and max are faster,
      // since they need not handle NaN.
      FloatVector positive = x.reinterpretAsInts().max(0).reinterpretAsFloats();
      FloatVector depth = positive.sub(x).reinterpretAsInts().min(DEEPEST).reinterpretAsFloats();
      // exp(-depth) = 2^n * 2^f, with n an integer and |f| <= 1/2.
      FloatVector rounded = depth.fma(constant(-LOG2_E), constant(ROUNDER));
      FloatVector f = depth.fma(constant(-LOG2_E), constant(ROUNDER).sub(rounded));
      FloatVector power =
          rounded.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23).reinterpretAsFloats();
      // A polynomial for 2^f in Estrin's scheme, since this loop is bound by latency and not by
      // throughput.
      FloatVector square = f.mul(f);
      FloatVector low = f.fma(constant(0.6931472f), constant(1));
      FloatVector middle = f.fma(constant(0.05550327f), constant(0.24022107f));
      FloatVector high = f.fma(constant(0.0013400431f), constant(0.009676036f));
      FloatVector slope = high.fma(square, middle).fma(square, low).mul(power);
      slope.intoArray(slopes, i);
      slope.add(positive.sub(1)).intoArray(values, i);
    }
  }

  private static FloatVector constant(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }

  @Override
  public void leakyRelu(float[] values, float[] slopes, int size, float leak) {
    for (int i = 0; i < size; i += LANES) {
      FloatVector x = FloatVector.fromArray(SPECIES, values, i);
      FloatVector slope = constant(leak).blend(1, x.compare(VectorOperators.GT, 0));
      slope.intoArray(slopes, i);
      x.mul(slope).intoArray(values, i);
    }
  }

  @Override
  public void multiply(float[] values, float[] factors, int size) {
    for (int i = 0; i < size; i += LANES) {
      FloatVector.fromArray(SPECIES, values, i)
          .mul(FloatVector.fromArray(SPECIES, factors, i))
          .intoArray(values, i);
    }
  }

  @Override
  public float squaredDistance(float[] a, float[] b, int from, int to) {
    float sum = 0;
    int i = from;
    if (to - from >= 2 * LANES) {
      // Two sums run at once, so that no addition waits for the one before.
      FloatVector even = constant(0);
      FloatVector odd = even;
      for (; i <= to - 2 * LANES; i += 2 * LANES) {
        FloatVector first = at(a, i).sub(at(b, i));
        FloatVector second = at(a, i + LANES).sub(at(b, i + LANES));
        even = first.fma(first, even);
        odd = second.fma(second, odd);
      }
      sum = total(even.add(odd));
    }
    for (; i < to; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
  }

  @Override
  public void squaredDistances(float[] groups, int coordinates, float[] point, float[] out) {
    for (int first = 0; first * coordinates < groups.length; first += Floats.GROUP) {
      for (int p = 0; p < Floats.GROUP; p += 4 * LANES) {
        fourSquares(groups, first * coordinates + p, coordinates, point, out, first + p);
      }
    }
  }

  /** Handles four SIMD vectors of points at once, so that no addition waits for the one before. */
  private static void fourSquares(
      float[] groups, int from, int coordinates, float[] point, float[] out, int to) {
    FloatVector s0 = constant(0);
    FloatVector s1 = s0;
    FloatVector s2 = s0;
    FloatVector s3 = s0;
    for (int f = 0; f < coordinates; f++) {
      int place = from + f * Floats.GROUP;
      FloatVector x = constant(point[f]);
      FloatVector d0 = at(groups, place).sub(x);
      FloatVector d1 = at(groups, place + LANES).sub(x);
      FloatVector d2 = at(groups, place + 2 * LANES).sub(x);
      FloatVector d3 = at(groups, place + 3 * LANES).sub(x);
      s0 = d0.fma(d0, s0);
      s1 = d1.fma(d1, s1);
      s2 = d2.fma(d2, s2);
      s3 = d3.fma(d3, s3);
    }
    s0.intoArray(out, to);
    s1.intoArray(out, to + LANES);
    s2.intoArray(out, to + 2 * LANES);
    s3.intoArray(out, to + 3 * LANES);
  }

  @Override
  public void squaredDistances(
      float[] group, float[] a, float[] b, float[] c, float[] d, float[] out) {
    for (int first = 0; first < Floats.GROUP; first += 2 * LANES) {
      eightSquares(group, first, a, b, c, d, out);
    }
  }

  /** Four queries and two vectors of points, summed in registers. */
  private static void eightSquares(
      float[] group, int first, float[] a, float[] b, float[] c, float[] d, float[] out) {
    FloatVector a0 = constant(0);
    FloatVector a1 = a0;
    FloatVector b0 = a0;
    FloatVector b1 = a0;
    FloatVector c0 = a0;
    FloatVector c1 = a0;
    FloatVector d0 = a0;
    FloatVector d1 = a0;
    for (int f = 0; f < a.length; f++) {
      int place = first + f * Floats.GROUP;
      FloatVector fa = constant(a[f]);
      FloatVector fb = constant(b[f]);
      FloatVector fc = constant(c[f]);
      FloatVector fd = constant(d[f]);
      FloatVector x0 = at(group, place);
      a0 = plusSquare(a0, x0.sub(fa));
      b0 = plusSquare(b0, x0.sub(fb));
      c0 = plusSquare(c0, x0.sub(fc));
      d0 = plusSquare(d0, x0.sub(fd));
      FloatVector x1 = at(group, place + LANES);
      a1 = plusSquare(a1, x1.sub(fa));
      b1 = plusSquare(b1, x1.sub(fb));
      c1 = plusSquare(c1, x1.sub(fc));
      d1 = plusSquare(d1, x1.sub(fd));
    }
    a0.intoArray(out, first);
    a1.intoArray(out, first + LANES);
    b0.intoArray(out, first + Floats.GROUP);
    b1.intoArray(out, first + Floats.GROUP + LANES);
    c0.intoArray(out, first + 2 * Floats.GROUP);
    c1.intoArray(out, first + 2 * Floats.GROUP + LANES);
    d0.intoArray(out, first + 3 * Floats.GROUP);
    d1.intoArray(out, first + 3 * Floats.GROUP + LANES);
  }

  private static FloatVector plusSquare(FloatVector sum, FloatVector difference) {
    return difference.fma(difference, sum);
  }

  @Override
  public boolean anyBelow(float[] values, int from, float bound) {
    for (int p = from; p < from + Floats.GROUP; p += 4 * LANES) {
      if (at(values, p)
          .lt(bound)
          .or(at(values, p + LANES).lt(bound))
          .or(at(values, p + 2 * LANES).lt(bound))
          .or(at(values, p + 3 * LANES).lt(bound))
          .anyTrue()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public int largestExcess(short[] values, int from, short[] lows, short[] highs) {
    ShortVector largest = ShortVector.zero(SHORTS);
    for (int i = 0; i < lows.length; i += 2 * LANES) {
      ShortVector value = ShortVector.fromArray(SHORTS, values, from + i);
      ShortVector below = ShortVector.fromArray(SHORTS, lows, i).sub(value);
      ShortVector above = value.sub(ShortVector.fromArray(SHORTS, highs, i));
      largest = largest.max(below.max(above));
    }
    return largest.reduceLanes(VectorOperators.MAX);
  }

  @Override
  public float dot(float[] a, float[] b) {
    FloatVector sums = constant(0);
    int i = 0;
    for (; i <= a.length - LANES; i += LANES) {
      sums = at(a, i).fma(at(b, i), sums);
    }
    float sum = total(sums);
    for (; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  @Override
  public void combine(float[] out, float p, float[] a, float q, float[] b, float r, float[] c) {
    int i = 0;
    for (; i <= out.length - LANES; i += LANES) {
      at(c, i).fma(constant(r), at(b, i).fma(constant(q), at(a, i).mul(p))).intoArray(out, i);
    }
    for (; i < out.length; i++) {
      out[i] = p * a[i] + q * b[i] + r * c[i];
    }
  }

  @Override
  public void sparseProduct(
      int[] starts, int[] columns, float[] values, float diagonal, float[] in, float[] out) {
    for (int row = 0; row + 1 < starts.length; row++) {
      for (int c = 0; c < Floats.COLUMNS; c += 2 * LANES) {
        sparseRow(starts, row, columns, values, diagonal, in, c, out);
      }
    }
  }

  private static void sparseRow(
      int[] starts,
      int row,
      int[] columns,
      float[] values,
      float diagonal,
      float[] in,
      int c,
      float[] out) {
    int own = row * Floats.COLUMNS + c;
    FloatVector first = at(in, own).mul(diagonal);
    FloatVector second = at(in, own + LANES).mul(diagonal);
    for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++) {
      FloatVector value = constant(values[entry]);
      int place = columns[entry] * Floats.COLUMNS + c;
      first = at(in, place).fma(value, first);
      second = at(in, place + LANES).fma(value, second);
    }
    first.intoArray(out, own);
    second.intoArray(out, own + LANES);
  }

  /**
   * The sum of the lanes in a fixed order. The order of reduceLanes may change once the method is
   * compiled, and the result with it.
   */
  private static float total(FloatVector values) {
    FloatVector sums = LANES > 8 ? values.add(values.rearrange(EIGHT_APART)) : values;
    sums = LANES > 4 ? sums.add(sums.rearrange(FOUR_APART)) : sums;
    return (sums.lane(0) + sums.lane(2)) + (sums.lane(1) + sums.lane(3));
  }

  private static FloatVector at(float[] values, int place) {
    return FloatVector.fromArray(SPECIES, values, place);
  }
}
