package geodesic.spark.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Scaling;
import geodesic.spark.TestSpark;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Table;
import geodesic.spark.internal.io.dataframe.FrameRows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Five points on a half circle, and one near its centre that only the straight line passes. */
class NearestRowsTest {
  private static final double[][] ARC =
      IntStream.range(0, 9)
          .mapToObj(i -> new double[] {Math.cos(i * Math.PI / 8), Math.sin(i * Math.PI / 8)})
          .toArray(double[][]::new);
  private static final List<Report.Pair> PAIR =
      List.of(new Report.Pair("0", "4", "converged", Math.PI, ARC));

  private static PointTable table(String z, List<Integer> shape) {
    var rows = TestSpark.session().sql("select id, " + z + " z from range(0, 7, 1, 3)");
    return PointTable.of("rows", Table.of(FrameRows.of(rows), shape, 7));
  }

  private static List<Strip> strips(PointTable data) {
    PointTable codes =
        table(
            "case id when 5 then array(0d, 0.1d) when 6 then array(double('nan'), 0d)"
                + " else array(cos(id * 0.78d + 0.02d), sin(id * 0.78d + 0.02d)) end",
            List.of(2));
    assertThat(NearestRows.canShow(codes)).isFalse();
    assertThat(NearestRows.canShow(data)).isTrue();
    return NearestRows.strips(PAIR, codes, data, Scaling.NONE);
  }

  @Test
  void textsFollowTheArcAndTheChord() {
    Strip strip = strips(table("concat('text ', id)", List.of())).get(0);
    assertThat(strip.caption()).isEqualTo("From 0 to 4: the nearest real texts");
    assertThat(strip.rows().get(0).texts())
        .containsExactly("text 0", "text 1", "text 2", "text 3", "text 4");
    assertThat(strip.rows().get(1).texts()).containsExactly("text 0", "text 5", "text 4");
  }

  @Test
  void imagesKeepTheirPixelsThroughAFile(@TempDir Path folder) throws IOException {
    List<Strip> made = strips(table("array_repeat(id * 40 / 255d, 30)", List.of(5, 6)));
    List<Strip> read = read(Files.write(folder.resolve("strips.json"), StripJson.write(made)));
    assertThat(read.get(0).rows().get(0).frames())
        .extracting(frame -> frame.getRaster().getSample(5, 4, 0) / 40)
        .containsExactly(0, 0, 1, 1, 2, 2, 3, 3, 4);
  }

  @Test
  void formatOneStillOpens() {
    List<Strip.Row> rows =
        read(Path.of("src/test/resources/geodesic/spark/nearest/v1.json")).get(0).rows();
    assertThat(rows.get(0).texts()).containsExactly("a cat", "a dog");
    assertThat(rows.get(1).frames().get(0).getRGB(0, 0)).isEqualTo(0xffff8000);
  }

  private static List<Strip> read(Path file) {
    return StripJson.read(new Configuration(), new org.apache.hadoop.fs.Path(file.toUri()));
  }
}
