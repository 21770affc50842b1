package geodesic.internal.network;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class NetworkTest {
  private static List<Layer> layers(int inputs, int width, int outputs, SplittableRandom random) {
    int[] sizes = {inputs, width, width + 1, outputs};
    List<Layer> layers = new ArrayList<>();
    for (int n = 0; n < 3; n++) {
      layers.add(
          new Layer(
              draw(sizes[n] * sizes[n + 1], 2 / Math.sqrt(sizes[n]), random),
              draw(sizes[n + 1], 1, random)));
    }
    return layers;
  }

  private static float[] draw(int count, double bound, SplittableRandom random) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextDouble(-bound, bound);
    }
    return values;
  }

  /** The network as its definition reads, in doubles. */
  private static double[] reference(List<Layer> layers, Activation activation, double[] point) {
    double[] in = point;
    for (int n = 0; n < layers.size(); n++) {
      Layer layer = layers.get(n);
      double[] out = new double[layer.outputs()];
      for (int o = 0; o < out.length; o++) {
        out[o] = layer.bias()[o];
        for (int i = 0; i < in.length; i++) {
          out[o] += layer.weights()[o * in.length + i] * in[i];
        }
        if (n + 1 < layers.size() && out[o] < 0) {
          out[o] = activation == Activation.ELU ? Math.expm1(out[o]) : 0.01 * out[o];
        }
      }
      in = out;
    }
    return in;
  }

  @Property(tries = 30, seed = "1")
  void bothKernelsMatchTheDefinitionAndItsDifferences(
      @ForAll @IntRange(min = 1, max = 9) int inputs,
      @ForAll @IntRange(min = 1, max = 37) int width,
      @ForAll @IntRange(min = 1, max = 9) int outputs,
      @ForAll @IntRange(min = 1, max = 300) int count,
      @ForAll Activation activation) {
    SplittableRandom random = new SplittableRandom(count);
    List<Layer> layers = layers(inputs, width, outputs, random);
    double[][] points = new double[count][];
    double[][][] directions = new double[count][2][];
    for (int p = 0; p < count; p++) {
      points[p] = Vectors.gaussian(inputs, random);
      Arrays.setAll(directions[p], d -> Vectors.gaussian(inputs, random));
    }
    for (Kernel kernel : List.of(Kernels.chosen(), new PlainKernel())) {
      double[][] values = new double[count][outputs];
      double[][][] derivatives = new double[count][2][outputs];
      new Network(layers, activation, kernel).evaluate(points, directions, values, derivatives);
      for (int p = 0; p < count; p++) {
        assertThat(values[p])
            .containsExactly(reference(layers, activation, points[p]), within(3e-5));
        for (int d = 0; d < 2; d++) {
          double[] slope =
              Vectors.minus(
                  reference(layers, activation, Vectors.plus(points[p], 1e-8, directions[p][d])),
                  reference(layers, activation, Vectors.plus(points[p], -1e-8, directions[p][d])));
          Vectors.scale(slope, 0.5e8);
          assertThat(derivatives[p][d]).containsExactly(slope, within(1e-4));
        }
      }
    }
  }

  @Test
  void bothKernelsGiveEluOverItsWholeRange() {
    float[] inputs = new float[960];
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = (float) Math.sinh((i - 480) / 30.0);
    }
    for (Kernel kernel : List.of(Kernels.chosen(), new PlainKernel())) {
      float[] values = inputs.clone();
      float[] slopes = new float[values.length];
      kernel.elu(values, slopes, values.length);
      for (int i = 0; i < inputs.length; i++) {
        double x = inputs[i];
        assertThat(values[i]).isCloseTo((float) (x > 0 ? x : Math.expm1(x)), within(5e-7f));
        assertThat(slopes[i]).isCloseTo((float) (x > 0 ? 1 : Math.exp(x)), within(5e-7f));
      }
    }
  }

  @Test
  void eluPassesOnWhatIsNotANumber() {
    for (Kernel kernel : List.of(Kernels.chosen(), new PlainKernel())) {
      float[] values = new float[64];
      values[0] = Float.NaN;
      values[1] = Float.intBitsToFloat(0xffc00000);
      kernel.elu(values, new float[64], 64);
      assertThat(values[0]).isNaN();
      assertThat(values[1]).isNaN();
    }
  }

  @Test
  void theTestsRunOnTheVectorKernel() {
    assertThat(Kernels.description()).startsWith("vector");
  }

  @Test
  void withoutTheModuleTheFallbackSaysWhy() throws Exception {
    assertThat(checkedInNewJvm()).contains("plain", "--add-modules=jdk.incubator.vector");
  }

  /** These take the kernel's wide block, as 512 bits do. */
  @Test
  void vectorsOf128BitsAreRightToo() throws Exception {
    assertThat(checkedInNewJvm("--add-modules=jdk.incubator.vector", "-XX:MaxVectorSize=16"))
        .contains("vector (128-bit)");
  }

  private static String checkedInNewJvm(String... flags) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Check.class.getName()));
    Process java = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(java.getInputStream().readAllBytes(), UTF_8);
    assertThat(java.waitFor()).as(output).isZero();
    return output;
  }

  static final class Check {
    private Check() {}

    public static void main(String[] args) {
      for (Activation activation : Activation.values()) {
        new NetworkTest().bothKernelsMatchTheDefinitionAndItsDifferences(5, 37, 3, 100, activation);
      }
      System.out.println(Kernels.description());
    }
  }
}
