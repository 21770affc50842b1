package geodesic.internal.kernel;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The kernel on {@code jdk.incubator.vector}. {@link Kernels} loads it by name. */
final class VectorKernel implements Kernel {
  private static final VectorSpecies<Float> SPECIES =
      FloatVector.SPECIES_PREFERRED.length() > 16
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  private static final float LOG2_E = 1.442695f;

  /** Adding this rounds to an integer n, and leaves n + 127 in the lowest bits. */
  private static final float ROUNDER = 0x1.8p23f + 127;

  /** Below this, exp is lost beside 1 in float arithmetic. */
  private static final float LOWEST_EXPONENT = -20;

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
  public void affine(float[] weights, float[] bias, int inputs, float[] in, float[] out) {
    for (int point = 0; point < TILE; point += 3 * LANES) {
      for (int output = 0; output < bias.length; output += BLOCK) {
        block(weights, bias, inputs, in, out, output, point);
      }
    }
  }

  /** Four outputs by three vectors: with their operands, they fill the 16 registers of AVX2. */
  private static void block(
      float[] weights, float[] bias, int inputs, float[] in, float[] out, int output, int point) {
    FloatVector s00 = FloatVector.broadcast(SPECIES, bias[output]);
    FloatVector s01 = s00;
    FloatVector s02 = s00;
    FloatVector s10 = FloatVector.broadcast(SPECIES, bias[output + 1]);
    FloatVector s11 = s10;
    FloatVector s12 = s10;
    FloatVector s20 = FloatVector.broadcast(SPECIES, bias[output + 2]);
    FloatVector s21 = s20;
    FloatVector s22 = s20;
    FloatVector s30 = FloatVector.broadcast(SPECIES, bias[output + 3]);
    FloatVector s31 = s30;
    FloatVector s32 = s30;
    int first = output * inputs;
    for (int input = 0; input < inputs; input++) {
      int from = input * TILE + point;
      int at = first + input * BLOCK;
      FloatVector x0 = FloatVector.fromArray(SPECIES, in, from);
      FloatVector x1 = FloatVector.fromArray(SPECIES, in, from + LANES);
      FloatVector x2 = FloatVector.fromArray(SPECIES, in, from + 2 * LANES);
      FloatVector w = FloatVector.broadcast(SPECIES, weights[at]);
      s00 = x0.fma(w, s00);
      s01 = x1.fma(w, s01);
      s02 = x2.fma(w, s02);
      w = FloatVector.broadcast(SPECIES, weights[at + 1]);
      s10 = x0.fma(w, s10);
      s11 = x1.fma(w, s11);
      s12 = x2.fma(w, s12);
      w = FloatVector.broadcast(SPECIES, weights[at + 2]);
      s20 = x0.fma(w, s20);
      s21 = x1.fma(w, s21);
      s22 = x2.fma(w, s22);
      w = FloatVector.broadcast(SPECIES, weights[at + 3]);
      s30 = x0.fma(w, s30);
      s31 = x1.fma(w, s31);
      s32 = x2.fma(w, s32);
    }
    int to = output * TILE + point;
    s00.intoArray(out, to);
    s01.intoArray(out, to + LANES);
    s02.intoArray(out, to + 2 * LANES);
    s10.intoArray(out, to + TILE);
    s11.intoArray(out, to + TILE + LANES);
    s12.intoArray(out, to + TILE + 2 * LANES);
    s20.intoArray(out, to + 2 * TILE);
    s21.intoArray(out, to + 2 * TILE + LANES);
    s22.intoArray(out, to + 2 * TILE + 2 * LANES);
    s30.intoArray(out, to + 3 * TILE);
    s31.intoArray(out, to + 3 * TILE + LANES);
    s32.intoArray(out, to + 3 * TILE + 2 * LANES);
  }

  @Override
  public void elu(float[] values, float[] slopes, int size) {
    for (int i = 0; i < size; i += LANES) {
      FloatVector x = FloatVector.fromArray(SPECIES, values, i);
      // Halved sums and differences of |x|, since min and max pay for their care of NaN on x86.
      FloatVector positive = x.add(x.abs()).mul(0.5f);
      FloatVector negative = x.sub(positive);
      negative = negative.blend(LOWEST_EXPONENT, negative.lt(LOWEST_EXPONENT));
      // exp(x) = 2^n * 2^f, with n an integer and |f| <= 1/2.
      FloatVector exponent = negative.mul(LOG2_E);
      FloatVector rounded = exponent.add(ROUNDER);
      FloatVector f = exponent.sub(rounded.sub(ROUNDER));
      FloatVector power =
          rounded.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23).reinterpretAsFloats();
      FloatVector series = f.fma(constant(0.0013400431f), constant(0.009676036f));
      series = series.fma(f, constant(0.05550327f));
      series = series.fma(f, constant(0.24022107f));
      series = series.fma(f, constant(0.6931472f));
      FloatVector slope = series.fma(f, constant(1)).mul(power);
      slope.intoArray(slopes, i);
      slope.sub(1).add(positive).intoArray(values, i);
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
}
