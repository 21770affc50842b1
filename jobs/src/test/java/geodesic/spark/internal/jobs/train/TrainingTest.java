package geodesic.spark.internal.jobs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Activation;
import geodesic.manifold.Sphere;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.training.LayerState;
import geodesic.spark.internal.training.Rounds;
import geodesic.spark.internal.training.Sample;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;

class TrainingTest {
  private static JavaRDD<double[]> rdd(double[][] points, int partitions) {
    return JavaSparkContext.fromSparkContext(TestSpark.session().sparkContext())
        .parallelize(Arrays.asList(points), partitions);
  }

  private static Recipe recipe(double[] variances, double sigma, int steps) {
    return new Recipe(
        variances, sigma, 16, 2, Activation.ELU, steps, 64, 0.01, /* isPaper= */ false, sigma);
  }

  @Test
  void theSampleIsBoundedAndIgnoresOrderPartitioningAndDuplicates() {
    double[][] points = new Sphere(2, 1).sample(80_000, 1);
    double[][] other =
        Stream.concat(Arrays.stream(points).limit(9000), Arrays.stream(points))
            .sorted(Comparator.comparingDouble(p -> p[0]))
            .toArray(double[][]::new);
    Sample sample = Sample.of(rdd(points, 1), 2, 3);
    assertThat(sample.points()).hasNumberOfRows(50_000);
    assertThat(Arrays.deepEquals(sample.points(), Sample.of(rdd(other, 5), 2, 3).points()))
        .isTrue();
    assertThat((double) sample.distinct()).isCloseTo(80_000, within(1000.0));
  }

  @Test
  void shardsOfSortedInputAreDisjointAlikeAndWithoutHeldOutOrWildPoints() {
    double[][] points = new Sphere(3, 1).sample(3000, 2);
    Arrays.sort(points, Comparator.comparingDouble(p -> p[0]));
    points[0] = new double[] {1e9, 0, 0};
    points[1] = new double[] {Double.NaN, 0, 0};
    Sample sample = Sample.of(rdd(points, 3), 3, 0);
    Survey survey = Survey.of(sample, 0);
    assertThat(List.of((int) sample.notFinite(), survey.outliers())).containsExactly(1, 1);
    assertThat(survey.normalisation().scale()).isCloseTo(1, within(0.01));

    Recipe recipe = recipe(survey.variances(), 0.1, 60);
    try (Shards shards = Shards.deal(rdd(points, 3), survey, recipe, sample.distinct(), 3, 0)) {
      Set<String> dealt = new HashSet<>();
      for (float[][] shard : shards.cached().rdd().collect()) {
        assertThat(shard.length).isBetween(850, 1050);
        double[] meanOfFirst = new double[3];
        for (int i = 0; i < shard.length; i++) {
          assertThat(dealt.add(Arrays.toString(shard[i]))).isTrue();
          Vectors.add(
              meanOfFirst,
              i < 300 ? 1.0 / 300 : 0,
              new double[] {shard[i][0], shard[i][1], shard[i][2]});
        }
        assertThat(Vectors.norm(meanOfFirst)).isLessThan(0.15);
      }
      assertThat(dealt).hasSize(2998 - survey.heldOut());

      // A retried task must give what the lost one would have.
      Rounds<float[][]> rounds = shards.rounds(recipe, 0);
      float[] first = rounds.run(recipe.initialState(0), 0).get(1).weights();
      assertThat(rounds.run(recipe.initialState(0), 0).get(1).weights())
          .containsExactly(first, within(1e-5f));
      assertThat(first).isNotEqualTo(recipe.initialState(0).get(1).weights());
    }
  }

  @Test
  void workersAreAveragedWithEqualWeights() {
    List<List<LayerState>> states =
        Stream.of(1, 2, 3)
            .map(seed -> List.of(LayerState.initial(2, 2, new SplittableRandom(seed))))
            .toList();
    double sum = states.stream().mapToDouble(state -> state.get(0).weights()[3]).sum();
    assertThat((double) Rounds.mean(states).get(0).weights()[3]).isCloseTo(sum / 3, within(1e-6));
  }

  @Test
  void theDenoiserLearnsTheProjectionOntoACircle() {
    SplittableRandom random = new SplittableRandom(4);
    Recipe recipe = recipe(new double[] {0.5, 0.5}, 0.1, 800);
    Denoiser denoiser =
        new Denoiser(
            recipe,
            () -> {
              double angle = random.nextDouble(2 * Math.PI);
              return new float[] {(float) Math.cos(angle), (float) Math.sin(angle)};
            },
            random);
    var projection = recipe.projection(denoiser.train(recipe.initialState(4), 0, 800));
    double[][] points = new Sphere(2, 1.1).sample(50, 5);
    double[][] residuals = new double[50][2];
    projection.residuals(points, residuals);
    for (int i = 0; i < 50; i++) {
      // The barycentre lies at I1 / I0 of (r / sigma^2), which is about 1 - sigma^2 / (2 r).
      assertThat(residuals[i])
          .containsExactly(
              Vectors.plus(points[i], -(1 - 0.01 / 2.2) / 1.1, points[i]), within(0.015));
    }
  }

  @Test
  void sigmaFollowsTheSpacingAndTheNoise() {
    SplittableRandom random = new SplittableRandom(6);
    double[][] dense = new Sphere(3, 1).sample(20_000, 6);
    double[][] noisy =
        Arrays.stream(dense)
            .map(p -> Vectors.plus(p, 0.04, Vectors.gaussian(3, random)))
            .toArray(double[][]::new);
    Scales clean = Scales.of(dense, 1);
    // A cap of radius r holds n r^2 / 4 of n points.
    assertThat(clean.spacing()).isCloseTo(Math.sqrt(40.0 / 20_000), within(0.004));
    assertThat(clean.dimension()).isEqualTo(2);
    assertThat(Defaults.sigma(clean, 3)).isCloseTo(0.03, within(0.002));
    assertThat(Defaults.sigma(Scales.of(Arrays.copyOf(dense, 1000), 1), 3)).isBetween(0.1, 0.14);
    assertThat(Scales.of(noisy, 1).thickness()).isBetween(0.035, 0.06);
    assertThat(Defaults.sigma(Scales.of(noisy, 1), 3)).isBetween(0.06, 0.11);
  }

  @Test
  void aDenseNoisyCurveNeedsNoGraphButASparseCloudDoes() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] arc =
        random
            .doubles(6000, 0, Math.PI)
            .mapToObj(
                t ->
                    Vectors.plus(
                        new double[] {1.3 * Math.cos(t), 1.3 * Math.sin(t)},
                        0.06,
                        Vectors.gaussian(2, random)))
            .toArray(double[][]::new);
    double[][] cloud = new double[2000][];
    Arrays.setAll(cloud, i -> Vectors.plus(new double[16], 0.25, Vectors.gaussian(16, random)));
    assertThat(Scales.of(arc, 1).dimension()).isEqualTo(1);
    assertThat(Defaults.isRough(Scales.of(arc, 1), 2)).isFalse();
    assertThat(Defaults.isRough(Scales.of(cloud, 1), 16)).isTrue();
  }
}
