package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.STORAGE;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.InputOptions.Format;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.input.SkippedRows;
import geodesic.spark.internal.io.reader.TableReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Through Spark: Parquet, and the hand-over of the other formats. */
class TablesTest {
  private static final InputOptions SKIP = InputOptions.builder().skipBadRows(true).build();

  private final SparkSession spark = TestSpark.session();
  @TempDir Path folder;

  private Path parquet(String name, String query, String... partitions) {
    Path path = folder.resolve(name);
    spark.sql(query).coalesce(1).write().partitionBy(partitions).parquet(path.toString());
    return path;
  }

  private PointTable read(Path path) {
    return PointTable.read(spark, path.toString(), InputOptions.defaults());
  }

  private static List<List<Object>> collect(Dataset<Row> rows) {
    return rows.collectAsList().stream()
        .map(
            row ->
                IntStream.range(0, row.size())
                    .mapToObj(
                        i ->
                            row.schema().fields()[i].dataType() instanceof ArrayType
                                ? new ArrayList<>(row.getList(i))
                                : row.get(i))
                    .toList())
        .toList();
  }

  @Test
  void floatArraysWithNullsAndOddNames() {
    PointTable table =
        read(
            parquet(
                "odd [1] {a}* 5%",
                "select * from values (7, array(0.5f, null), 'a'), (9, null, 'b') as t(ID, `my.``codes`, `a b.c`)"));
    assertThat(table.rows().columns()).containsExactly("id", "z", "a b.c");
    assertThat(table.dimension()).isEqualTo(2);
    assertThat(collect(table.rows()))
        .containsExactly(row(7L, z(0.5, Double.NaN), "a"), row(9L, z(Double.NaN, Double.NaN), "b"));
    table.requireUniqueIds();
  }

  @Test
  void mllibVectorsDenseAndSparse() {
    StructType schema =
        new StructType().add("features", SQLDataTypes.VectorType()).add("label", "double");
    List<Row> rows =
        List.of(
            RowFactory.create(Vectors.dense(1e9 + 0.125, 2), 1.0),
            RowFactory.create(Vectors.sparse(2, new int[] {1}, new double[] {3}), 0.0));
    Path path = folder.resolve("vectors");
    spark.createDataFrame(rows, schema).write().parquet(path.toString());
    assertThat(collect(read(path).rows()))
        .containsExactlyInAnyOrder(row(0L, z(1e9 + 0.125, 2), 1.0), row(1L, z(0, 3), 0.0));
  }

  @Test
  void partitionedWideColumnsAreNumberedInFileNameOrder() {
    Path path =
        parquet(
            "wide [x]",
            "select * from values (1d, 2f, 5, 'x y'), (3d, 4f, 6, '007'), (5d, null, 7, 'x y') as t(a, b, class, site)",
            "site");
    List<List<Object>> expected =
        List.of(
            row(0L, z(3, 4), 6, "007"),
            row(1L, z(1, 2), 5, "x y"),
            row(2L, z(5, Double.NaN), 7, "x y"));
    assertThat(collect(read(path).rows())).containsExactlyInAnyOrderElementsOf(expected);
    write(path.resolve("README.md"), "words");
    assertThat(collect(read(path).rows())).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void badParquetRowsAreRefusedOrKept() throws IOException {
    Path path =
        parquet(
            "ragged",
            "select * from values ('a', array(1d, 2d)), ('b', array(1d)), (null, array(1d, 2d)), ('a', array(3d, 4d)) as t(id, z)");
    refused(() -> read(path), "ragged/part-", "row 2", "1 value", "have 2");
    PointTable table = PointTable.read(spark, path.toString(), SKIP);
    assertThat(collect(table.rows())).containsExactly(row("a", z(1, 2)), row("a", z(3, 4)));
    assertThat(table.skipped().count()).isEqualTo(2);
    assertThat(saved(table.skipped()))
        .hasSize(2)
        .last()
        .asString()
        .contains("\"row\":3", "id is missing");
    refused(table::requireUniqueIds, "'a' more than once");
    refused(
        () -> read(write(folder.resolve("cut.parquet"), "PAR1\0\0\0\0\0\0\0\0\0\0\0\0")),
        "not a whole Parquet");
  }

  @Test
  void aFileThatSparkDidNotWriteMayHaveNanosecondTimestamps() throws IOException {
    MessageType type =
        MessageTypeParser.parseMessageType(
            "message m { required double a; required int64 at (TIMESTAMP(NANOS,false)); required double b; }");
    Path path = folder.resolve("pandas.parquet");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(path)).withType(type).build()) {
      writer.write(
          new SimpleGroup(type).append("a", 1.5).append("at", 1_000_000_001L).append("b", 2.5));
    }
    assertThat(collect(read(path).rows())).containsExactly(row(0L, z(1.5, 2.5), 1_000_000_001L));
  }

  @Test
  void parquetFilesMustAgree() {
    parquet("all/one", "select 1d x, 2d y");
    parquet("all/two", "select 1d x, 2d y, 3d z");
    refused(() -> read(folder.resolve("all")), "'z'", "missing");
  }

  @Test
  void parquetPairsHaveOneTypeOfId() {
    Path path = parquet("pairs", "select 'w' note, 2 Target, 1d source");
    assertThat(collect(PairTable.read(spark, path.toString(), SKIP).rows()))
        .containsExactly(row(1L, 2L, "w"));
  }

  @Test
  void smallTextTakesNoJobUntilItsRowsAreUsed() {
    Path file = write(folder.resolve("a.csv"), "id,z0,z1,v\n5,1,2,[1 2]\n3,3,4,[3]\n");
    spark.sparkContext().setJobGroup("small text", "", false);
    PointTable table = read(file);
    table.requireUniqueIds();
    Dataset<Row> rows = table.rows();
    spark.sparkContext().clearJobGroup();
    assertThat(table.count()).isEqualTo(2);
    assertThat(collect(rows)).containsExactly(row(5L, z(1, 2), z(1, 2)), row(3L, z(3, 4), z(3)));
    assertThat(spark.sparkContext().statusTracker().getJobIdsForGroup("small text")).isEmpty();
    refused(
        read(write(file, "id,x,y\n5,1,2\n6,1,2\n5,3,4\n"))::requireUniqueIds, "'5' more than once");
    refused(() -> read(write(file, "id,x,y\n")), "no rows");
  }

  @Test
  void largeTextIsCheckedAndReadByTheExecutors() throws IOException {
    String text =
        IntStream.range(0, 500)
            .mapToObj(i -> i == 400 ? "1,x\n" : i + ".5,1\n")
            .collect(Collectors.joining("", "x,y\n", ""));
    String path = write(folder.resolve("a.csv"), text).toString();
    Workers workers =
        new Workers(STORAGE, JavaSparkContext.fromSparkContext(spark.sparkContext()), 0, 10, 2);
    refused(
        () -> TableReader.open(spark, workers, path, Role.POINTS, InputOptions.defaults()),
        "line 402");
    Table table = TableReader.open(spark, workers, path, Role.POINTS, SKIP);
    assertThat(table.rows().frame().javaRDD().getNumPartitions()).isGreaterThan(1);
    assertThat(collect(table.rows().frame()))
        .isEqualTo(
            LongStream.range(0, 500)
                .filter(i -> i != 400)
                .mapToObj(i -> row(i, z((double) i + 0.5, 1)))
                .toList());
    assertThat(saved(table.skipped()))
        .singleElement()
        .asString()
        .contains("\"line\":402", "\"text\":\"1,x\"");
  }

  @Test
  void optionsForThePointsDoNotBreakThePairs() {
    InputOptions options =
        InputOptions.builder()
            .format(Format.NPY)
            .delimiter(';')
            .decimal(',')
            .encoding("windows-1251")
            .headerLine(0)
            .columns(List.of("a"))
            .idColumn("name")
            .labelColumns(List.of("b"))
            .build();
    String path = write(folder.resolve("p.csv"), "source,target,exact\né,b,1.5\n").toString();
    assertThat(collect(PairTable.read(spark, path, options).rows()))
        .containsExactly(row("é", "b", 1.5));
  }

  private List<String> saved(SkippedRows skipped) throws IOException {
    Path out = folder.resolve("out");
    skipped.save(out.toString());
    try (Stream<Path> files = Files.list(out)) {
      Path file = files.findFirst().orElseThrow();
      assertThat(file.getFileName().toString()).startsWith("_skipped_rows");
      return Files.readAllLines(file);
    }
  }
}
