package geodesic.spark.internal.jobs.autoencoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.autoencoder.LatentSample;
import geodesic.spark.internal.autoencoder.RowContent;
import geodesic.spark.internal.autoencoder.RowScaling;
import geodesic.spark.internal.djl.Engines;
import geodesic.spark.internal.training.LayerState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

public class LossesTest {
  /** A gradient by central differences. */
  public static double[] slope(ToDoubleFunction<double[]> f, double[] at) {
    double[] slope = new double[at.length];
    for (int i = 0; i < at.length; i++) {
      double[] step = new double[at.length];
      step[i] = 1e-6;
      slope[i] =
          (f.applyAsDouble(Vectors.plus(at, 1, step)) - f.applyAsDouble(Vectors.minus(at, step)))
              / 2e-6;
    }
    return slope;
  }

  private static void assertSlope(double[] actual, double[] expected) {
    assertThat(actual).containsExactly(expected, within(1e-5 * (1 + Vectors.norm(expected))));
  }

  private static RowScaling form(RowContent content, SplittableRandom random) {
    int group = content == RowContent.DIRECTIONS ? 3 : 1;
    return new RowScaling(content, group, List.of(6), random.doubles(6).toArray(), 0.4);
  }

  @Property(tries = 100, seed = "1")
  void theReconstructionsSlopeIsItsDerivative(
      @ForAll long seed, @ForAll RowContent content, @ForAll boolean spread) {
    SplittableRandom random = new SplittableRandom(seed);
    RowScaling form = form(content, random);
    ReconstructionLoss loss = new ReconstructionLoss(form, spread);
    float[] target = FloatRows.narrow(form.standardised(form.row(Vectors.gaussian(6, random))));
    double[] outputs = Vectors.gaussian(6 + (spread ? form.spreads() : 0), random);
    double[] actual = new double[outputs.length];
    loss.loss(outputs, target, actual);
    assertSlope(actual, slope(at -> loss.loss(at, target, new double[at.length]), outputs));
  }

  @Test
  void aDirectionsLikelihoodIntegratesToOneOverTheSphere() {
    RowScaling form = new RowScaling(RowContent.DIRECTIONS, 3, List.of(3), new double[3], 1);
    double[] outputs = {0, 0, 2, -3};
    double mean = 0;
    int steps = 5000;
    for (int i = 0; i < steps; i++) {
      // Height is uniform on a sphere.
      double z = (2 * i + 1.0) / steps - 1;
      float[] direction = FloatRows.narrow(new double[] {Math.sqrt(1 - z * z), 0, z});
      mean += Math.exp(-new ReconstructionLoss(form, true).loss(outputs, direction, new double[4]));
    }
    assertThat(mean / steps).isCloseTo(1, within(1e-4));
  }

  @Test
  void theGaussianDivergenceIsTheMeanLogRatioOfTheDensities() {
    double[] outputs = {0.8, -1.5};
    SplittableRandom random = new SplittableRandom(1);
    double mean = 0;
    int count = 100_000;
    for (int i = 0; i < count; i++) {
      double z = LatentSample.of(AutoencoderKind.VAE, outputs, random).code()[0];
      mean += (z * z + 1.5 - (z - 0.8) * (z - 0.8) / Math.exp(-1.5)) / 2 / count;
    }
    assertThat(LatentSample.of(AutoencoderKind.VAE, outputs, random).divergence())
        .isCloseTo(mean, within(0.01));
  }

  @Property(tries = 100, seed = "2")
  void aDrawsSlopeIsItsDerivativeUnderFixedNoise(@ForAll long seed, @ForAll AutoencoderKind kind) {
    SplittableRandom random = new SplittableRandom(seed);
    int latent = 2 + random.nextInt(5);
    double[] outputs = Vectors.gaussian(LatentSample.outputs(kind, latent), random);
    double[] weights = Vectors.gaussian(latent, random);
    double[] actual =
        LatentSample.of(kind, outputs, new SplittableRandom(seed + 1))
            .backward()
            .slope(weights, 0.7);
    double[] expected =
        slope(
            at -> {
              LatentSample draw = LatentSample.of(kind, at, new SplittableRandom(seed + 1));
              return Vectors.dot(draw.code(), weights) + 0.7 * draw.divergence();
            },
            outputs);
    // A concentration's slope holds a quantile fixed, not the noise, and has tests of its own.
    int compared = kind == AutoencoderKind.SPHERICAL_VAE ? latent : outputs.length;
    assertSlope(Arrays.copyOf(actual, compared), Arrays.copyOf(expected, compared));
  }

  @Property(tries = 100, seed = "3")
  void thePairsSlopeIsItsDerivative(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    IsometryLoss isometry = new IsometryLoss(3, 2, 1, 5);
    double distance = Math.exp(random.nextDouble(-1, 3));
    double[] codes = Vectors.gaussian(6, random);
    double[][] slopes = new double[3][];
    isometry.loss(inTwos(codes), distance, slopes);
    assertSlope(
        Arrays.stream(slopes).flatMapToDouble(Arrays::stream).toArray(),
        slope(at -> isometry.loss(inTwos(at), distance, new double[3][]), codes));
  }

  private static double[][] inTwos(double[] c) {
    return new double[][] {{c[0], c[1]}, {c[2], c[3]}, {c[4], c[5]}};
  }

  @Test
  void thePairsLossIsThePapers() {
    double[][] codes = {{0, 0}, {3, 0}, {1.5, 0.4}};
    assertThat(new IsometryLoss(1, 0.1, 1, 10).loss(codes, 2, new double[3][]))
        .isCloseTo(2.25 + 1 / 2.25 - 2 + 10 * 0.16 / 16, within(1e-12));
  }

  @ParameterizedTest
  @EnumSource(AutoencoderKind.class)
  void everyLayersGradientIsTheDerivativeOfTheBatchsLoss(AutoencoderKind kind) {
    SplittableRandom random = new SplittableRandom(4);
    IsometryLoss isometry =
        kind == AutoencoderKind.ISOMETRIC ? new IsometryLoss(1, 1, 0.5, 2) : null;
    AutoencoderPlan plan =
        new AutoencoderPlan(
            kind, form(RowContent.VALUES, random), 3, 8, 2, 1, 5, 0.01, 1, isometry);
    List<float[]> rows =
        Stream.generate(() -> FloatRows.narrow(Vectors.gaussian(6, random))).limit(5).toList();
    List<MeasuredPair> pairs =
        isometry == null
            ? List.of()
            : List.of(
                new MeasuredPair(rows.subList(0, 2), 0.7, 0),
                new MeasuredPair(rows.subList(2, 5), 1.3, 0));
    List<LayerState> state = plan.initialState(5);
    for (int n = 0; n < state.size(); n++) {
      float[] weights = state.get(n).weights();
      double[] gradient = new double[weights.length];
      loss(plan, state, rows, pairs, n, gradient);
      double[] start = FloatRows.widen(weights);
      double[] losses = new double[2];
      for (int side = 0; side < 2; side++) {
        double[] moved = Vectors.plus(start, (2 * side - 1) * 0.002, Vectors.unit(gradient));
        System.arraycopy(FloatRows.narrow(moved), 0, weights, 0, weights.length);
        losses[side] = loss(plan, state, rows, pairs, n, new double[weights.length]);
      }
      assertThat((losses[1] - losses[0]) / 0.004 / Vectors.norm(gradient))
          .as("layer " + n)
          .isCloseTo(1, within(0.01));
    }
  }

  private static double loss(
      AutoencoderPlan plan,
      List<LayerState> state,
      List<float[]> rows,
      List<MeasuredPair> pairs,
      int n,
      double[] by) {
    try (NDManager scope = Engines.pytorch().newBaseManager()) {
      List<NDList> parameters = new ArrayList<>();
      for (LayerState layer : state) {
        Shape shape = new Shape(layer.bias().length, layer.weights().length / layer.bias().length);
        NDList both = new NDList(scope.create(layer.weights(), shape), scope.create(layer.bias()));
        both.forEach(array -> array.setRequiresGradient(true));
        parameters.add(both);
      }
      double loss =
          new AutoencoderTrainer(plan, new SplittableRandom(6))
              .backward(parameters, rows, pairs, 0, scope);
      Vectors.add(by, 1, FloatRows.widen(parameters.get(n).head().getGradient().toFloatArray()));
      return loss;
    }
  }
}
