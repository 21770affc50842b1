package geodesic.benchmarks;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Activation;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** A network of three hidden layers on one core, and that core's peak. */
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class KernelBenchmark {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int COORDINATES = 16;
  private static final int POINTS = 480;
  private static final int PEAK_OPERATIONS = 2 * 12 * 16 * 1024;

  /** A random network, and points for it. */
  @State(Scope.Thread)
  @SuppressWarnings("NullAway.Init") // JMH calls the set-up.
  public static class Work {
    @Param({"48", "128"})
    public int width;

    private Network network;
    private final double[][] points = new double[POINTS][];
    private final double[][] values = Vectors.zeros(POINTS, COORDINATES);

    /** Draws the weights and the points. */
    @Setup
    public void draw() {
      SplittableRandom random = new SplittableRandom(0);
      int[] sizes = {COORDINATES, width, width, width, COORDINATES};
      List<Layer> layers = new ArrayList<>();
      for (int n = 1; n < sizes.length; n++) {
        float[] weights = new float[sizes[n] * sizes[n - 1]];
        for (int i = 0; i < weights.length; i++) {
          weights[i] = (float) (random.nextGaussian() / Math.sqrt(sizes[n - 1]));
        }
        layers.add(new Layer(weights, new float[sizes[n]]));
      }
      network = new Network(layers, Activation.ELU);
      Arrays.setAll(points, i -> Vectors.gaussian(COORDINATES, random));
    }

    double[][] evaluate() {
      network.evaluate(points, new double[0][][], values, new double[0][][]);
      return values;
    }
  }

  /** Twelve independent chains of fused multiply-adds, in registers. */
  @Benchmark
  @OperationsPerInvocation(PEAK_OPERATIONS)
  public float peak() {
    FloatVector factor = FloatVector.broadcast(SPECIES, 1e-3f);
    FloatVector a = factor.add(1);
    FloatVector b = factor.add(2);
    FloatVector c = factor.add(3);
    FloatVector d = factor.add(4);
    FloatVector e = factor.add(5);
    FloatVector f = factor.add(6);
    FloatVector g = factor.add(7);
    FloatVector h = factor.add(8);
    FloatVector i = factor.add(9);
    FloatVector j = factor.add(10);
    FloatVector k = factor.add(11);
    FloatVector l = factor.add(12);
    for (int n = PEAK_OPERATIONS / (2 * 12 * SPECIES.length()); n > 0; n--) {
      a = factor.fma(factor, a);
      b = factor.fma(factor, b);
      c = factor.fma(factor, c);
      d = factor.fma(factor, d);
      e = factor.fma(factor, e);
      f = factor.fma(factor, f);
      g = factor.fma(factor, g);
      h = factor.fma(factor, h);
      i = factor.fma(factor, i);
      j = factor.fma(factor, j);
      k = factor.fma(factor, k);
      l = factor.fma(factor, l);
    }
    FloatVector sum =
        a.add(b).add(c).add(d).add(e).add(f).add(g).add(h).add(i).add(j).add(k).add(l);
    return sum.reduceLanes(VectorOperators.ADD);
  }

  /** With the activation, and the conversions from and to the solver's doubles. */
  @Benchmark
  @OperationsPerInvocation(2 * POINTS)
  public double[][] vector(Work work) {
    return work.evaluate();
  }

  /** The same on the fallback. */
  @Benchmark
  @Fork(value = 1, jvmArgsAppend = "-Dgeodesic.kernel=plain")
  @OperationsPerInvocation(2 * POINTS)
  public double[][] plain(Work work) {
    return work.evaluate();
  }
}
