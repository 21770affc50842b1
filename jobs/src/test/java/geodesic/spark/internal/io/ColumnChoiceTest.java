package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.input.InputOptions;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnChoiceTest {
  @TempDir Path folder;

  /**
   * Column c holds c.5 plus the row, or whole numbers where its name ends in an exclamation mark.
   */
  private Path table(String header) {
    String[] names = header.split(",", -1);
    StringBuilder text = new StringBuilder(header.replace("!", "")).append('\n');
    for (int row = 0; row < 6; row++) {
      for (int c = 0; c < names.length; c++) {
        text.append(c == 0 ? "" : ",").append(c + row).append(names[c].endsWith("!") ? "" : ".5");
      }
      text.append('\n');
    }
    return write(folder.resolve("t.csv"), text.toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x,y,z|0 1 2|",
        "z,y,x|2 1 0|",
        "x,y,label|0 1|label",
        "x,y,z,intensity|0 1 2|intensity",
        "z0,z1,y|0 1|y",
        "x0,x1,y!|0 1|y",
        "Class!,z10,z2,score|2 1|Class score",
        "x1,y1,x2,y2|0 1 2 3|",
        "hip,knee,ankle,target|0 1 2|target",
        "hip,knee,y|0 1|y",
        "hip,knee,ankle,species!|0 1 2|species",
        "hip,steps!,knee|0 1 2|",
        "0,1,2,3!|0 1 2|3",
        "z0,z1,umap1,umap2|0 1|umap1 umap2",
        "a_0,a_1,b_0,b_1,c_0,c_1,d,user_id!|0 1 2 3 4 5 6|user_id"
      })
  void labelsTravelAlongAndTheNoteSaysSo(String header, String coordinates, String along) {
    Read read = points(table(header));
    assertThat(read.rows().get(0).get(1))
        .isEqualTo(
            Arrays.stream(coordinates.split(" "))
                .map(Integer::valueOf)
                .map(c -> c + (header.split(",", -1)[c].endsWith("!") ? 0 : 0.5))
                .toList());
    List<String> travelling = along == null ? List.of() : List.of(along.split(" "));
    assertThat(read.names().subList(2, read.names().size())).isEqualTo(travelling);
    assertThat(read.notes()).contains("Coordinates: ", String.join(", ", travelling));
  }

  @Test
  void manyDifferentNamesAreAllCoordinates() {
    String header =
        IntStream.range(0, 56)
            .mapToObj(i -> "joint_" + (char) ('a' + i / 8) + (char) ('a' + i % 8))
            .collect(Collectors.joining(","));
    assertThat(points(table(header)).plan().shape()).containsExactly(56);
  }

  @Test
  void anUnnamedLabelIsFoundEvenWhenRowsAreSortedByIt() {
    Path file =
        write(folder.resolve("t.txt"), "0.5 1.5 0.0e+00\n".repeat(2000) + "0.5 2.5 1.0e+00\n");
    refused(() -> points(file), "--label-column c2", "--columns c0..c2");
    assertThat(points(file, InputOptions.builder().labelColumns(List.of("c2"))).plan().shape())
        .containsExactly(2);
    assertThat(points(file, InputOptions.builder().columns(List.of("c0..c2"))).plan().shape())
        .containsExactly(3);
  }

  @Test
  void optionsChooseAndMistakesAreNamed() {
    Path file = table("key!,id!,mu0,mu1,logvar0,logvar1,z");
    refused(() -> points(file), "--columns mu0..mu1 or logvar0..logvar1");
    Read read = points(file, InputOptions.builder().columns(List.of("MU0..mu1")).idColumn("key"));
    assertThat(read.names())
        .containsExactly("id", "z", "id_input", "logvar0", "logvar1", "z_input");
    assertThat(read.rows().get(0)).isEqualTo(row(0L, z(2.5, 3.5), 1L, 4.5, 5.5, 6.5));
    refused(
        () -> points(file, InputOptions.builder().columns(List.of("nu"))),
        "'nu'",
        "--columns",
        "mu0");
    refused(() -> points(file, InputOptions.builder().idColumn("name")), "'name'", "--id-column");
    refused(
        () -> points(write(folder.resolve("v.csv"), "a,b\n[1 2],[3 4]\n")),
        "several vector columns");
    refused(() -> points(write(folder.resolve("w.csv"), "a,b\nc,d\n")), "no numeric");
  }

  @Test
  void aColumnOfWordsInASeriesIsNotLeftOut() {
    refused(
        () -> points(write(folder.resolve("t.csv"), "z0,z1,z2\n1.5,a,2\n2.5,b,3\n")),
        "line 2",
        "'z1'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tensor([[0.5, -2.]], device='cuda:0', grad_fn=<AddmmBackward0>)",
        "[tensor(0.5, dtype=torch.float64), tensor(-2., dtype=torch.float64)]",
        "(tensor([0.5]), tensor([-2.]))",
        "array([ 0.5, -2. ], shape=(2,), dtype=float32)",
        "tf.Tensor([ 0.5 -2. ], shape=(2,), dtype=float32)",
        "<tf.Tensor: shape=(2,), dtype=float32, numpy=array([ 0.5, -2. ], dtype=float32)>",
        "Array([ 0.5, -2. ], dtype=float32)",
        "[Decimal('0.5'), Decimal('-2')]",
        "c(0.5, -2)"
      })
  void aPrintedVectorIsPreferredToTheNumbersBesideIt(String cell) {
    assertThat(points(besideNumbers("out", cell)).column(1)).containsExactly(z(0.5, -2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      value = {
        "embedding!AAAAPwAAAMAAAIA+AAAAPw==",
        "out!0.512|-2.25|0.125|7.75",
        "out!SparseVector(5, {1: 0.5})",
        "embedding!{3: 1, 7: 2}",
        "picture!{'bytes': b'\\x89PNG'}",
        "file!cats/1.jpg",
        "embedding!NaN"
      })
  void aVectorThatCannotBeReadIsNamed(String name, String cell) {
    Path file = besideNumbers(name, cell);
    refused(() -> points(file), "'" + name + "'", "--columns");
    assertThat(points(file, InputOptions.builder().columns(List.of("n", "score"))).column(1))
        .containsExactly(z(3, 0.25));
  }

  private Path besideNumbers(String name, String cell) {
    return write(folder.resolve("t.csv"), name + ",n,score\n\"" + cell + "\",3,0.25\n");
  }

  @Test
  void fieldsOfJsonObjectsHaveDottedNames() {
    Path file =
        write(
            folder.resolve("t.jsonl"),
            "{\"pos\":{\"x\":1,\"y\":2},\"m\":{\"key\":\"a\",\"n\":{\"k\":5}},\"u\":3,\"v\":4}\n");
    assertThat(points(file).rows())
        .containsExactly(row(0L, z(1, 2), "{\"key\":\"a\",\"n\":{\"k\":5}}", 3L, 4L));
    Read read =
        points(file, InputOptions.builder().columns(List.of("pos.y", "m.n.k")).idColumn("m.key"));
    assertThat(read.names()).containsExactly("id", "z", "pos.x", "u", "v");
    assertThat(read.rows()).containsExactly(row("a", z(2, 5), 1L, 3L, 4L));
  }
}
