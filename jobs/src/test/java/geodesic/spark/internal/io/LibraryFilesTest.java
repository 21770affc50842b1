package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that today's Python libraries and DuckDB wrote. See make_inputs.py. */
class LibraryFilesTest {
  private static final List<List<Double>> POINTS =
      List.of(z(0.5, 0, 0.25), z(1.5, -1, 0.25), z(2.5, -2, 0.25), z(3.5, -3, 0.25));

  @TempDir Path folder;

  private static PointTable read(String name, InputOptions.Builder options) {
    return PointTable.read(
        TestSpark.session(), Read.LIBRARIES.resolve(name).toString(), options.build());
  }

  private static PointTable read(String name) {
    return read(name, InputOptions.builder());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pandas.parquet", "pandas.csv", "pandas.jsonl", "strings.parquet", "half-columns.parquet",
            "types.parquet", "parts",
        "nested.parquet", "tensor.parquet", "datasets.parquet", "datasets.csv", "duckdb.parquet",
            "duckdb.csv", "duckdb.jsonl",
        "decimals.parquet", "arrays.npz", "packed.npz", "bfloat16.safetensors"
      })
  void eachGivesTheSamePoints(String name) {
    assertThat(read(name).rows().collectAsList())
        .extracting(row -> row.<Double>getList(1))
        .isEqualTo(POINTS);
  }

  @ParameterizedTest
  @CsvSource({
    "pandas-default.json, one JSON document",
    "bytes.parquet, 'embedding'",
    "datasets-on-disk, to_parquet",
    "splits.npz, x_train"
  })
  void whatStaysUnreadIsNamed(String name, String cause) {
    refused(() -> read(name), cause);
  }

  @Test
  void typesThatSparkLacksTravelAlongAndCanBeWritten() {
    read("types.parquet").rows().write().parquet(folder.resolve("types").toString());
    Row row =
        TestSpark.session()
            .read()
            .parquet(folder.resolve("types").toString())
            .orderBy("id")
            .collectAsList()
            .get(3);
    assertThat(IntStream.of(0, 2, 3, 4, 5, 7).mapToObj(i -> row.get(i).toString()))
        .containsExactly(
            "00000000-0000-0000-0000-000000000003",
            "-1.50",
            "2.5",
            "2024-05-06",
            "07:08:09",
            "4294967295");
    assertThat(row.getTimestamp(6).toInstant()).hasToString("2024-05-06T07:08:09Z");
    assertThat(row.getList(8)).containsExactly(RowFactory.create("b", null));
    assertThat(read("parts").rows().collectAsList())
        .extracting(r -> r.get(0) + " " + r.get(2))
        .containsExactly("0 1", "1 1", "2 2", "3 2");
  }

  @Test
  void fieldsOfStructsHaveDottedNames() {
    assertThat(read("nested.parquet").rows().columns())
        .containsExactly("id", "z", "vector.model.name", "meta", "year", "score");
    Row row =
        read(
                "nested.parquet",
                InputOptions.builder().columns(List.of("meta.class", "year")).idColumn("meta.key"))
            .rows()
            .first();
    assertThat(row(row.get(0), row.getList(1))).isEqualTo(row("k0", z(0, 2000)));
  }

  @Test
  void aDamagedImageInParquetIsABadRow() {
    refused(() -> read("images.parquet"), "row 4", "not a PNG");
    PointTable table = read("images.parquet", InputOptions.builder().skipBadRows(true));
    assertThat(table.skipped().count()).isOne();
    assertThat(table.rows().collectAsList())
        .extracting(row -> row.<Double>getList(1))
        .containsExactly(z(0, 1), z(0.2, 1), z(0.4, 1));
  }

  @Test
  void otherArraysGiveIdsAndLabels() {
    Read archive = points(Read.LIBRARIES.resolve("arrays.npz"));
    assertThat(archive.rows().get(1)).isEqualTo(row("b", POINTS.get(1), 8L));
    assertThat(archive.notes()).contains("Not read", "notes, mean");
    assertThat(points(Read.LIBRARIES.resolve("bfloat16.safetensors")).names())
        .containsExactly("id", "z", "label");
    assertThat(
            points(
                    Read.LIBRARIES.resolve("splits.npz"),
                    InputOptions.builder().columns(List.of("x_train")))
                .column(2))
        .containsExactly(1L, 2L, 3L, 4L);
  }

  @Test
  void labelsComeFromASecondFile() {
    Path array = Read.LIBRARIES.resolve("points.npy");
    Path lines = write(folder.resolve("labels.txt"), "cat\nété\ndog\ncat\n\n");
    for (Path labels :
        List.of(
            Read.LIBRARIES.resolve("labels.npy"), Read.LIBRARIES.resolve("labels.csv"), lines)) {
      Read read = Read.of(array, Role.POINTS, InputOptions.builder().labels(labels.toString()), 8);
      assertThat(read.names()).containsExactly("id", "z", "label");
      assertThat(read.column(2)).containsExactly("cat", "été", "dog", "cat");
    }
    InputOptions.Builder options = InputOptions.builder().labels(lines.toString());
    write(lines, "class\n1.0\n2.0\n3.0\n4.0\n");
    assertThat(points(array, options).column(2)).containsExactly(1L, 2L, 3L, 4L);
    write(lines, "a\nb\nc\nd\ne\n");
    refused(() -> points(array, options), "4 rows", "5 rows");
    refused(() -> read("pandas.csv", options), "--label-column");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void imagesAreTurnedAsPillowTurnsThem(int code) {
    assertThat(points(Read.LIBRARIES.resolve("turned/" + code + ".png")).column(1))
        .isEqualTo(points(Read.LIBRARIES.resolve("turned/" + code + "-upright.png")).column(1));
  }
}
