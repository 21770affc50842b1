package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.input.InputOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Files that can be read in two ways get the right one, a question, or a warning that names the
 * option.
 */
class TwoReadingsTest {
  @TempDir Path folder;

  private Path csv(String text) {
    return write(folder.resolve("t.csv"), text);
  }

  private static Read fitted(Path file, InputOptions.Builder options, String... names) {
    return Read.of(file, Role.points(List.of(names)), options, 1 << 20);
  }

  private static List<String> warnings(Read read) {
    return read.plan().notes().stream().filter(note -> note.startsWith("Warning: ")).toList();
  }

  @Test
  void namedColumnsAreMatchedByNameInAnyOrder() {
    Path file = csv("Weight,extra,height\n1.5,9.5,2.5\n");
    Read read = fitted(file, InputOptions.builder(), "height", "weight");
    assertThat(read.rows()).containsExactly(row(0L, z(2.5, 1.5), 9.5));
    assertThat(warnings(read)).isEmpty();
    assertThat(
            fitted(
                    file,
                    InputOptions.builder().columns(List.of("weight..height")),
                    "height",
                    "weight",
                    "extra")
                .column(1))
        .containsExactly(z(2.5, 1.5, 9.5));
    Read stated =
        fitted(
            file, InputOptions.builder().columns(List.of("weight", "height")), "height", "weight");
    assertThat(stated.column(1)).containsExactly(z(1.5, 2.5));
    assertThat(warnings(stated)).singleElement().asString().contains("order of --columns");
  }

  @Test
  void otherNamesAreMatchedByPositionUnlessTheyContradictIt() {
    assertThat(warnings(fitted(csv("w,h\n1.5,2.5\n"), InputOptions.builder(), "height", "weight")))
        .singleElement()
        .asString()
        .contains("w, h", "by position", "--columns");
    assertThat(warnings(fitted(csv("vx,vy\n1.5,2.5\n"), InputOptions.builder(), "x", "y")))
        .isEmpty();
    assertThat(warnings(fitted(csv("1.5,2.5\n"), InputOptions.builder(), "c1", "c0"))).isEmpty();
    refused(
        () -> fitted(csv("weight,h\n1.5,2.5\n"), InputOptions.builder(), "height", "weight"),
        "weight, h",
        "height, weight",
        "--columns");
    assertThat(
            fitted(csv("z0,z1,z2\n1.5,2.5,3.5\n"), InputOptions.builder(), "z0", "z1")
                .plan()
                .shape())
        .containsExactly(3);
  }

  @Test
  void dummyColumnsDoNotDisplaceMeasurements() {
    refused(
        () -> points(csv("bmi,dose,ward_1,ward_2,ward_3\n1.5,2.5,0,0,1\n3.5,4.5,1,0,0\n")),
        "ward_1",
        "bmi, dose",
        "--columns");
  }

  @Test
  void numbersThatAGuessLeavesOutAreNamedInAWarning() {
    Map.of(
            "age,bmi,dose,iron,visits\n1,.5,.5,.5,2\n2,.5,.5,.5,3\n3,.5,.5,.5,4\n4,.5,.5,.5,5\n",
                "age, visits",
            "q1,q2,q3,bmi\n1.5,2.5,3.5,4.5\n", "bmi",
            "ward,bmi,dose\n\"(3,[1],[1.0])\",1.5,2.5\n", "bmi, dose")
        .forEach(
            (text, names) ->
                assertThat(warnings(points(csv(text))))
                    .singleElement()
                    .asString()
                    .contains("in " + names + " are", "--columns"));
    assertThat(warnings(points(csv("z0,z1,score,label\n1.5,2.5,3.5,1\n")))).isEmpty();
    assertThat(warnings(points(csv("embedding,lat,lon\n[1 2],2.5,3.5\n")))).isEmpty();
  }

  @Test
  void aLastZeroThatTellsClassesApartIsKept() {
    Read read =
        points(
            csv(
                "z0,z1,label,section,price,score\n1.5,2.5,1.9,1.1,1.5,0.50\n1.5,2.5,1.10,1.10,2.50,0.25\n1.5,2.5,NA,2,3,1\n"));
    assertThat(read.rows().get(1)).endsWith("1.10", "1.10", 2.5, 0.25);
    assertThat(points(csv("z0,z1,label\n1.5,2.5,1\n1.5,2.5,1.0\n")).column(2))
        .containsExactly(1.0, 1.0);
  }

  @Test
  void labelsFollowTheNumbersOfShards() {
    for (int shard = 0; shard < 12; shard++) {
      write(
          folder.resolve("shards/part_" + shard + ".mtx"),
          "%%MatrixMarket matrix array real general\n1 2\n" + shard + "\n0\n");
    }
    Path shards = folder.resolve("shards");
    String labels =
        write(folder.resolve("labels.txt"), "0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n\n").toString();
    assertThat(points(shards, InputOptions.builder().labels(labels)).rows())
        .contains(row(2L, z(2, 0), 2L), row(10L, z(10, 0), 10L), row(11L, z(11, 0), null));
    assertThat(
            points(
                    shards,
                    InputOptions.builder().labels(labels).fileOrder(InputOptions.FileOrder.TEXT))
                .rows())
        .contains(row(2L, z(10, 0), 2L));
    assertThat(points(shards).rows()).contains(row(2L, z(10, 0)));

    Listing listing = Listing.of(Read.STORAGE, shards.toString(), null);
    assertThat(FileOrders.warnings(listing, InputOptions.defaults(), Origin.NUMBERED))
        .singleElement()
        .asString()
        .contains("Warning", "part_11.mtx comes before part_2.mtx", "--file-order");
    assertThat(FileOrders.warnings(listing, InputOptions.defaults(), Origin.STORED)).isEmpty();
  }

  private List<Object> texts(String name, String content) {
    return Read.of(
            write(folder.resolve(name), content), Role.texts("text"), InputOptions.builder(), 4)
        .column(1);
  }

  @Test
  void emptyTextsKeepTheirRowsAndTextsTheirBlanks() {
    assertThat(texts("a.txt", "\n a \n\nb\n")).containsExactly("", " a ", "", "b");
    assertThat(texts("a.csv", "text\n a \n\"\"\n\nb\n")).containsExactly(" a ", "", "", "b");
    assertThat(texts("a.csv", "n,text\n1,\" a\n\"\n,\n\n2,b \n")).containsExactly(" a\n", "", "b ");
    assertThat(texts("a.csv", "id,text\n1,a\n,\n")).containsExactly("a");
    assertThat(texts("a.jsonl", "{\"text\": \" a\\n\"}\n")).containsExactly(" a\n");
  }

  @Test
  void aRowOfEmptyCellsThatMovesLaterIdsGivesAWarning() {
    assertThat(warnings(points(csv("a,b\n1.5,2.5\n,\n3.5,4.5\n"))))
        .singleElement()
        .asString()
        .contains("empty cells", "--id-column");
    assertThat(warnings(points(csv("a,b\n1.5,2.5\n,\n,\n")))).isEmpty();
  }

  @Test
  void theVectorInAListOfOneResponseIsRead() {
    String line =
        "{\"id\":\"%s\",\"response\":{\"status_code\":200,\"body\":{\"data\":[%s],\"tags\":[{\"a\":1},{\"a\":2}]}}}\n";
    String entry = "{\"index\":0,\"embedding\":[0.5,2]}";
    Path file = write(folder.resolve("t.jsonl"), line.formatted("a", entry));
    assertThat(points(file).rows())
        .containsExactly(row("a", z(0.5, 2), 200L, 0L, "[{\"a\":1},{\"a\":2}]"));
    assertThat(points(file).notes()).contains("response.body.data[0].embedding");
    write(file, "{\"data\":[" + entry + "],\"n\":1.5,\"m\":2.5}\n");
    assertThat(points(file).column(1)).containsExactly(z(0.5, 2));
    write(file, line.formatted("a", entry) + line.formatted("b", entry + "," + entry));
    refused(() -> points(file), "line 2", "several entries");
  }
}
