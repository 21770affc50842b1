package geodesic.spark.internal.jobs.train;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.Trust;
import geodesic.internal.network.Activation;
import geodesic.internal.network.Floats;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.graph.Placed;
import geodesic.spark.internal.progress.Feedback;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;

/** Training on rough data: what it holds out, what it draws from, and what it then trusts. */
class RoughTrainingTest {
  private static float[][] cloud(int count, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return IntStream.range(0, count)
        .mapToObj(i -> Floats.of(Vectors.gaussian(5, random)))
        .toArray(float[][]::new);
  }

  private static Links links(float[][] points) {
    return Links.of(
        IntStream.range(0, points.length).mapToObj(i -> Placed.vertex(i, points[i], true)).toList(),
        19);
  }

  @Test
  void theGraphThatTrainingSeesIsThatOfTheOtherPoints() {
    float[][] all = cloud(400, 1);
    Links links = links(all);
    NeighbourGraph seen = links.withoutHeldOut();
    float[][] points = seen.points();
    assertThat(links.graph().points()).hasNumberOfRows(400);
    assertThat(points).hasNumberOfRows(380);
    for (int i = 0; i < 20; i++) {
      assertThat(seen.index().nearest(all[i], 1).distance(0)).isPositive();
    }
    for (int i = 0; i < points.length; i++) {
      float[] point = points[i];
      int[] nearest =
          IntStream.range(0, points.length)
              .boxed()
              .sorted(Comparator.comparingDouble(j -> Floats.distance(point, points[j])))
              .skip(1)
              .limit(10)
              .mapToInt(j -> j)
              .toArray();
      assertThat(Arrays.copyOfRange(seen.neighbours(), 10 * i, 10 * i + 10)).isEqualTo(nearest);
    }
  }

  @Test
  void aSampleIsDrawnAlongItsLinksAndAnyOtherPointAsItIs() {
    NeighbourGraph graph = links(cloud(400, 2)).graph();
    Recipe recipe = new Recipe(new double[5], 1, 8, 1, Activation.ELU, 1, 1, 0.01);
    LinkDraws draws = LinkDraws.of(graph, true, recipe.adaptiveDownTo(0.01));
    float[] sample = graph.points()[9];
    float[] other = cloud(1, 3)[0];
    LinkDraws.Located[] located = draws.locate(new float[][] {sample, other}, 1e-5f);
    SplittableRandom random = new SplittableRandom(4);
    for (int n = 0; n < 20; n++) {
      assertThat(Arrays.copyOf(draws.draw(located[1], random), 5)).isEqualTo(other);
      float[] place = Arrays.copyOf(draws.draw(located[0], random), 5);
      float way = Floats.distance(sample, place);
      assertThat(way).isPositive();
      assertThat(List.of(graph.neighbours()[90], graph.neighbours()[91]))
          .anyMatch(
              partner -> {
                float link = Floats.distance(sample, graph.points()[partner]);
                float rest = Floats.distance(place, graph.points()[partner]);
                return way <= link / 2 && Math.abs(way + rest - link) < 1e-5;
              });
    }
  }

  private static TrainJob.Result train(double[][] points) {
    StructType schema = new StructType().add("z", DataTypes.createArrayType(DataTypes.DoubleType));
    return new TrainJob(
            TestSpark.session()
                .createDataFrame(
                    Arrays.stream(points).map(point -> RowFactory.create((Object) point)).toList(),
                    schema),
            points[0].length,
            TrainOptions.ofNetwork(48, null, 500, null, null, 2, 0))
        .run(TrainJob.Goal.WHOLE, (name, bytes) -> {}, ResumeState.NONE, Feedback.silent());
  }

  @Test
  void onAThickArcTheNetworkIsTrustedAndSteersPathsToItsMiddle() {
    SplittableRandom random = new SplittableRandom(5);
    DoubleFunction<double[]> arc =
        angle -> Arrays.copyOf(new double[] {Math.cos(angle), Math.sin(angle)}, 12);
    double[][] points =
        random
            .doubles(1500, 0, Math.PI)
            .mapToObj(arc)
            .map(point -> Vectors.plus(point, 0.12, Vectors.gaussian(12, random)))
            .toArray(double[][]::new);
    TrainJob.Result trained = train(points);
    Trust trust = trained.contents().samples().trust();
    assertThat(trust.width()).isEqualTo(2);
    assertThat(trust.isBlurred()).isFalse();
    assertThat(trained.training().steering().describe()).contains("75 held-out", "network steers");
    Geodesic path =
        new GeodesicSolver(new ManifoldModel(trained.contents()))
            .solve(arc.apply(0.2), arc.apply(2.9));
    assertThat(path.status()).isEqualTo(Status.CONVERGED);
    // The samples lie 0.4 from the arc, and the straight line 0.8.
    assertThat(Vectors.distance(path.at(0.5), arc.apply(1.55))).isLessThan(0.2);
  }

  @Test
  void onASparseWindingStrandTheSamplesAreTrusted() {
    double[][] points = new double[600][10];
    for (int i = 0; i < points.length; i++) {
      for (int axis = 0; axis < 10; axis++) {
        points[i][axis] = Math.sin(0.06 * i * Math.sqrt(1 + 7.3 * axis) + axis);
      }
    }
    TrainJob.Result trained = train(points);
    assertThat(trained.contents().samples().trust().width()).isZero();
    assertThat(trained.training().steering().missRatio()).isGreaterThan(1.2);
    assertThat(trained.training().steering().describe()).contains("strands");
  }
}
