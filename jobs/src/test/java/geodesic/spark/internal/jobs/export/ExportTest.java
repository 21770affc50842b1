package geodesic.spark.internal.jobs.export;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.BadInputException;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.progress.Feedback;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipFile;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.functions;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportTest {
  private static final double NAN = Double.NaN;
  private static final long PLENTY = 1 << 28;

  @TempDir static Path tables;
  @TempDir Path out;
  private static Path paths;
  private static Path all;

  /** An array as NumPy would read it. */
  private record Npy(String type, String shape, double[] values) {
    static Npy of(byte[] bytes) {
      ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      int start = 10 + buffer.getShort(8);
      String header = new String(bytes, 0, start, ISO_8859_1);
      assertThat(header).startsWith("\u0093NUMPY\1\0").endsWith("\n");
      String type = StringUtils.substringBetween(header, "'descr': '", "'");
      double[] values = new double[(bytes.length - start) / (type.equals("<f8") ? 8 : 4)];
      buffer.position(start);
      for (int i = 0; i < values.length; i++) {
        values[i] =
            switch (type) {
              case "<f8" -> buffer.getDouble();
              case "<f4" -> (double) buffer.getFloat();
              default -> (double) buffer.getInt();
            };
      }
      return new Npy(type, StringUtils.substringBetween(header, "'shape': (", ")"), values);
    }
  }

  @BeforeAll
  static void writeTables() throws IOException {
    paths =
        table(
            "paths",
            "",
            """
            select * from values
              (10L, '=1+1', 'converged', -2.5d, array(array(1f, 2f), array(3f, 4f)), array(1d)),
              (9L, 'a,"b"', 'unreachable', null, null, array(1d, 2d)),
              (-1L, '-5', 'converged', 1d, array(array(5f, -6f), array(7f, 8f)), null)
            as t(source, target, status, length, path, `un even.`)""");
    // Points on a line at 0, 1, 3 and 7; the pair of the last two has no distance.
    all =
        table(
            "distances",
            "",
            """
            select * from values (0L, 1L, 1d, 'converged'), (30L, 0L, 3d, 'not_converged'),
              (0L, 7L, 7d, 'converged'), (1L, 30L, 2d, 'converged'), (7L, 1L, 6d, 'converged'),
              (30L, 7L, null, 'unreachable') as t(source, target, distance, status)""");
  }

  private static Path table(String kind, String options, String query) throws IOException {
    return table(kind, options, TestSpark.session().sql(query));
  }

  private static Path table(String kind, String options, Dataset<Row> rows) throws IOException {
    Path folder = Files.createTempDirectory(tables, "").resolve("a table");
    rows.write().parquet(folder.toString());
    Files.writeString(
        folder.resolve("_geodesic.json"),
        "{\"format_version\": 1, \"kind\": \"%s\", \"options\": {%s}, \"counts\": {\"rows\": 1}}"
            .formatted(kind, options));
    return folder;
  }

  private ExportOptions options(Path table, String file, String... select) {
    return new ExportOptions(
        table.toString(), out.resolve(file).toString(), List.of(select), false, null, false, false);
  }

  private static ExportOptions matrix(ExportOptions plain, String fill) {
    return new ExportOptions(plain.input(), plain.output(), List.of(), true, fill, false, true);
  }

  private static String export(ExportOptions options, long memory) throws IOException {
    return String.join("\n", Export.run(new Configuration(), options, Feedback.silent(), memory));
  }

  private Npy npy(String file) throws IOException {
    return Npy.of(Files.readAllBytes(out.resolve(file)));
  }

  private static void assertRefused(ExportOptions options, String word) {
    assertThatThrownBy(() -> export(options, PLENTY))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(word);
  }

  @Test
  void csvIsSortedAndRunsNoFormula() throws IOException {
    assertThat(export(options(paths, "p.csv"), PLENTY)).contains("3 rows", "1 text(s)");
    assertThat(Files.readAllLines(out.resolve("p.csv")))
        .containsExactly(
            "source,target,status,length,path,un even.",
            "-1,-5,converged,1.0,\"[[5.0,-6.0],[7.0,8.0]]\",",
            "9,\"a,\"\"b\"\"\",unreachable,,,\"[1.0,2.0]\"",
            "10,'=1+1,converged,-2.5,\"[[1.0,2.0],[3.0,4.0]]\",[1.0]");
    assertThat(export(options(paths, "q.csv", "length"), 0)).contains("as stored");
    assertThat(Files.readAllLines(out.resolve("q.csv"))).contains("length", "1.0", "-2.5");
  }

  @Test
  void columnsOfAnyTypeKeepTheirValues() throws IOException {
    Dataset<Row> rows =
        TestSpark.session()
            .sql(
                """
                select 9007199254740993L id, array(0.1f, float('nan')) z, true z1, date'1969-07-20' d,
                  timestamp'2001-02-03 04:05:06.5Z' t, -1.50 price, 123456789012345678901.5 big,
                  map('k', array('größe', null)) m, struct(1 a) s, X'00ff' b, array(0d, 2d) v""");
    Path points =
        table("points", "", rows.withColumn("v", functions.array_to_vector(rows.col("v"))));
    export(options(points, "p.jsonl.gz"), PLENTY);
    try (InputStream in = new GZIPInputStream(Files.newInputStream(out.resolve("p.jsonl.gz")))) {
      assertThat(new String(in.readAllBytes(), UTF_8))
          .isEqualTo(
              """
              {"id":9007199254740993,"z":[0.1,null],"z1":true,"d":"1969-07-20",\
              "t":"2001-02-03T04:05:06.500Z","price":-1.50,"big":123456789012345678901.5,\
              "m":{"k":["größe",null]},"s":{"a":1},"b":"AP8=","v":[0.0,2.0]}
              """);
    }
    export(options(points, "p.csv", "v", "z", "z1"), PLENTY);
    assertThat(out.resolve("p.csv")).hasContent("v0,v1,z_0,z_1,z1\n0.0,2.0,0.1,NaN,true\n");
  }

  @Test
  void anArrayHasNanForNullAndItsIdsBesideIt() throws IOException {
    assertThat(export(options(paths, "p.npy"), PLENTY)).contains("1 null", "Left out un even.");
    Npy array = npy("p.npy");
    assertThat(array.type + array.shape).isEqualTo("<f43, 2, 2,");
    assertThat(array.values).containsExactly(5, -6, 7, 8, NAN, NAN, NAN, NAN, 1, 2, 3, 4);
    assertThat(Files.readAllLines(out.resolve("p.ids.csv")))
        .hasSize(4)
        .startsWith("source,target,status,length", "-1,-5,converged,1.0");
    export(options(paths, "n.npy", "length", "source"), PLENTY);
    assertThat(npy("n.npy").values).containsExactly(1, -1, NAN, 9, -2.5, 10);
  }

  @Test
  void allPairsMakeASymmetricMatrixInOneBandOrMany() throws IOException {
    assertThat(export(options(all, "m.npy"), PLENTY))
        .contains("2 entries", "1 unreachable", "--fill", "1 pair(s) did not converge");
    assertThat(npy("m.npy").shape).isEqualTo("4, 4,");
    assertThat(npy("m.npy").values)
        .containsExactly(0, 1, 7, 3, 1, 0, 6, 2, 7, 6, 0, NAN, 3, 2, NAN, 0);
    assertThat(out.resolve("m.ids.csv")).hasContent("id\n0\n1\n7\n30\n");
    export(matrix(options(all, "m.npy"), "max"), 3 * 4 * Double.BYTES);
    assertThat(npy("m.npy").values).containsExactly(0, 1, 7, 3, 1, 0, 6, 2, 7, 6, 0, 7, 3, 2, 7, 0);
    export(matrix(options(all, "m.csv"), "99"), 0);
    assertThat(Files.readAllLines(out.resolve("m.csv")))
        .startsWith("id,0,1,7,30")
        .endsWith("30,3.0,2.0,99.0,0.0");
  }

  @Test
  void oneSetAgainstAnotherIsRectangularEvenWhereIdsAreShared() throws IOException {
    Path table =
        table(
            "distances",
            "\"to\": \"other\"",
            """
            select *, 'converged' status from values (0L, 0L, 5d), (0L, 1L, 6d)
            as t(source, target, distance)""");
    export(options(table, "m.npy"), PLENTY);
    assertThat(npy("m.npy").shape).isEqualTo("1, 2,");
    assertThat(npy("m.npy").values).containsExactly(5, 6);
    assertThat(out.resolve("m.column-ids.csv")).hasContent("id\n0\n1\n");
  }

  @Test
  void nearestNeighboursMakeASparseMatrix() throws IOException {
    Path table =
        table(
            "distances",
            "\"top-k\": \"2\"",
            """
            select * from values ('b', 'a', 4d, 'converged', 2), ('b', 'c', 1d, 'converged', 1),
              ('a', 'b', 4d, 'converged', 1), ('d', null, null, 'off_manifold', 1)
            as t(source, target, distance, status, rank)""");
    assertRefused(options(table, "m.npy"), ".npz");
    assertThat(export(options(table, "m.npz"), PLENTY)).contains("4 by 4", "1 off_manifold");
    try (ZipFile zip = new ZipFile(out.resolve("m.npz").toFile())) {
      assertThat(part(zip, "indptr")).containsExactly(0, 2, 5, 6, 7);
      assertThat(part(zip, "indices")).containsExactly(0, 1, 1, 2, 0, 2, 3);
      assertThat(part(zip, "data")).containsExactly(0, 4, 0, 1, 4, 0, 0);
    }
  }

  private static double[] part(ZipFile zip, String name) throws IOException {
    return Npy.of(zip.getInputStream(zip.getEntry(name + ".npy")).readAllBytes()).values;
  }

  @Test
  void whatIsRefusedLeavesEveryFileAsItWas() throws IOException {
    Path mine = Files.writeString(out.resolve("p.ids.csv"), "mine");
    assertRefused(options(paths, "p.npy"), "--overwrite");
    assertRefused(options(paths, "p.ids.csv"), "--overwrite");
    assertRefused(options(paths, "q.npy", "un even."), "differ in size");
    assertRefused(options(paths, "q.npy", "status"), "'status'");
    assertRefused(options(paths, "q.csv", "lenght"), "length");
    assertRefused(options(paths, "q.xlsx"), ".jsonl");
    Path link = Files.createSymbolicLink(tables.resolve("link"), paths);
    assertRefused(options(paths, link.resolve("q.csv").toString()), "input");

    Path broken = table("points", "", "select 1 id");
    try (Stream<Path> files = Files.list(broken)) {
      for (Path part : files.filter(f -> f.toString().endsWith(".parquet")).toList()) {
        Files.delete(part);
      }
    }
    assertRefused(options(broken, "q.csv"), "no Parquet");
    Files.writeString(broken.resolve("part-0.parquet"), "PAR1 and then the disk was full");
    assertRefused(options(broken, "q.csv"), "not a whole");
    Files.writeString(broken.resolve("_geodesic.json"), "{\"format_version\": 2}");
    assertRefused(options(broken, "q.csv"), "Upgrade");
    Files.createFile(broken.resolve("_UNFINISHED"));
    assertRefused(options(broken, "q.csv"), "unfinished");
    assertThat(out.toFile().list()).containsExactly("p.ids.csv");
    assertThat(mine).hasContent("mine");
  }
}
