package geodesic.spark.internal.jobs.solve;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EndsTest {
  @TempDir Path folder;
  private PointTable points;

  @BeforeEach
  void writePoints() throws IOException {
    double[][] tens =
        IntStream.range(0, 12).mapToObj(i -> new double[] {10.0 * i}).toArray(double[][]::new);
    String file = TestData.csv(folder.resolve("points.csv"), tens).toString();
    points = PointTable.read(TestSpark.session(), file, InputOptions.defaults());
  }

  private List<List<String>> tasks(Pairs pairs, long broadcastBytes, int count) {
    return new Ends(points, broadcastBytes)
        .of(pairs, count)
        .map(
            r ->
                Arrays.toString(r.cells())
                    + Arrays.toString(r.vectors()[0])
                    + Arrays.toString(r.vectors()[1]))
        .glom()
        .collect();
  }

  private static List<String> all(List<List<String>> tasks) {
    return tasks.stream().flatMap(List::stream).sorted().toList();
  }

  @Test
  void listedPairsAreJoinedAndSpreadEvenlyWithOrWithoutABroadcast() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("pairs.csv"),
            "source,target,note\n3,x,a\n"
                + IntStream.range(0, 399)
                    .mapToObj(n -> "3,11," + n + "\n")
                    .collect(Collectors.joining()));
    Pairs pairs = Pairs.open(TestSpark.session(), file.toString(), InputOptions.defaults(), 0);
    for (long broadcastBytes : new long[] {0, 1 << 20}) {
      List<List<String>> tasks = tasks(pairs, broadcastBytes, 4);
      assertThat(tasks).hasSize(4).allSatisfy(task -> assertThat(task).hasSizeBetween(75, 125));
      assertThat(all(tasks))
          .hasSize(400)
          .doesNotHaveDuplicates()
          .contains("[3, x, a][30.0]null", "[3, 11, 398][30.0][110.0]");
    }
  }

  @Test
  void randomPairsDependOnlyOnTheSeed() {
    List<String> drawn = all(tasks(new Pairs.Random(2000, 7), 1 << 20, 3));
    assertThat(drawn).hasSize(2000).isEqualTo(all(tasks(new Pairs.Random(2000, 7), 0, 2)));
    assertThat(drawn).isNotEqualTo(all(tasks(new Pairs.Random(2000, 8), 1 << 20, 3)));
    assertThat(drawn.stream().distinct())
        .hasSize(12 * 11)
        .contains("[11, 2][110.0][20.0]")
        .noneMatch(pair -> pair.startsWith("[4, 4]"));
  }
}
