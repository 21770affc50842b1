package geodesic.spark.internal.jobs.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.manifold.Sphere;
import geodesic.solver.SolverOptions;
import geodesic.spark.TestSpark;
import geodesic.spark.Unbroadcast;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.models.GeometryFiles;
import geodesic.spark.internal.models.ManifoldOptions;
import geodesic.spark.internal.models.MetricOptions;
import geodesic.spark.internal.progress.Feedback;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What only large inputs go through, with the limits turned down. */
class LargeInputsTest {
  private static final String MODEL = "../lib-geodesic/src/test/resources/geodesic/model/v1";

  @TempDir Path folder;
  private final SparkSession spark = TestSpark.session();
  private PointTable points;
  private SharedSolvers calculus;

  /**
   * A cap around the north pole, in which each point has its mirror image, and two small groups.
   */
  @BeforeEach
  void readPoints() throws IOException {
    StringBuilder text = new StringBuilder("z0,z1,z2,label\n1,0,0,pair\n0,1,0,pair\n");
    text.append("0,0,9,far\n".repeat(30));
    for (double[] p : new Sphere(3, 1).sample(2000, 1)) {
      if (p[2] > 0.7) {
        text.append(p[0] + "," + p[1] + "," + p[2] + ",cap\n");
        text.append(-p[0] + "," + -p[1] + "," + p[2] + ",cap\n");
      }
    }
    points = PointTable.read(spark, write("points.csv", text.toString()), InputOptions.defaults());
    GeometryFiles files =
        new GeometryFiles(
            spark.sparkContext().hadoopConfiguration(),
            new ManifoldOptions(MODEL, null, null, null, null, null),
            new MetricOptions(
                null, null, null, List.of(), null, null, null, null, null, List.of()));
    calculus =
        SharedSolvers.withCalculus(
            files.fit(points, InputOptions.defaults()), SolverOptions.defaults());
  }

  private String write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }

  private List<Row> rows(Job job) {
    SparkContext context = spark.sparkContext();
    Tally tally = new Tally(context, context.longAccumulator());
    List<Row> rows = job.rows().apply(job.chunks()).all(tally).collectAsList();
    assertThat(rows).hasSize((int) job.count());
    assertThat(tally.byStatus().values().stream().mapToLong(n -> n).sum()).isEqualTo(job.count());
    return rows.stream().sorted(Comparator.comparing(Row::toString)).toList();
  }

  @Test
  void aLargeGroupIsAveragedOverAllItsMembers() {
    List<Row> rows = rows(new MeanJob(calculus, points, "label", Feedback.silent(), 20).plan());
    assertThat(rows)
        .extracting(row -> row.getString(0) + " " + row.getString(1))
        .containsExactly("cap converged", "far off_manifold", "pair converged");
    Row cap = rows.get(0);
    assertThat(cap.<Long>getAs("used")).isEqualTo(points.count() - 32).isGreaterThan(500);
    assertThat(Coordinates.of(cap, cap.fieldIndex("z")))
        .containsExactly(new double[] {0, 0, 1}, within(0.004));
  }

  @Test
  void aShuffledJoinGivesWhatABroadcastGives() throws IOException {
    PointTable velocities =
        PointTable.read(
            spark,
            write("v.csv", "id,v0,v1,v2\n0,0,0.5,0.2\n40,0.3,0.1,0\nnobody,1,1,1\n"),
            InputOptions.defaults());
    PairTable pairs =
        PairTable.read(
            spark,
            write("pairs.csv", "source,target\n0,1\n40,0\n1,0\n0,9999\n"),
            InputOptions.defaults());
    OperatorJobs jobs = new OperatorJobs(calculus, points);
    assertThat(Unbroadcast.get(() -> rows(jobs.shoot(velocities))))
        .isEqualTo(rows(jobs.shoot(velocities)));
    List<Row> carried = Unbroadcast.get(() -> rows(jobs.transport(pairs, velocities)));
    assertThat(carried).isEqualTo(rows(jobs.transport(pairs, velocities)));
    assertThat(carried)
        .extracting(row -> row.getString(2))
        .containsExactly("converged", "invalid", "invalid", "converged");
  }
}
