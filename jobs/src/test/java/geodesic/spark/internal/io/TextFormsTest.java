package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.pairs;
import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import geodesic.spark.input.InputOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextFormsTest {
  private static final String CLEAN = "id,z0,z1,label\n007,0.5,-1.25,café\n8,1234.5,2,b\n";
  private static final String JSON =
      "{\"id\":\"007\",\"z\":[0.5,-1.25],\"label\":\"café\"}\n{\"label\":\"b\",\"z\":[1234.5, 2],\"id\":8}\n";

  @TempDir Path folder;

  private static Arguments form(String name, String text) {
    return form(name, text, "UTF-8");
  }

  private static Arguments form(String name, String text, String charset) {
    return arguments(name, text.getBytes(Charset.forName(charset)));
  }

  private static String vectors(String first, String second) {
    return "id,z,label\n007," + first + ",café\n8," + second + ",b\n";
  }

  static Stream<Arguments> forms() {
    String german = CLEAN.replace(',', ';').replace('.', ',');
    return Stream.of(
        form("clean.csv", CLEAN),
        form("packed.csv.gz", CLEAN),
        form("odd [name] {1}*: 100%.CSV", CLEAN),
        form("tabs.tsv", CLEAN.replace(',', '\t')),
        form("tabs.tsv.gz", CLEAN.replace(',', '\t')),
        form("bars.txt", CLEAN.replace(',', '|')),
        form("aligned.dat", CLEAN.replace(",", "   ")),
        form("bom.csv", "\ufeff" + CLEAN),
        form("utf16.txt", "\ufeff" + CLEAN.replace(',', '\t').replace("\n", "\r\n"), "UTF-16LE"),
        form("utf16-unmarked.csv", CLEAN, "UTF-16BE"),
        form("utf32.csv", "\ufeff" + CLEAN, "UTF-32LE"),
        form("western.csv", CLEAN, "windows-1252"),
        form("crlf.csv", CLEAN.replace("\n", "\r\n")),
        form("cr.csv", CLEAN.replace('\n', '\r').strip()),
        form("german.csv", german),
        form("german-thousands.csv", german.replace("1234", "1.234")),
        form("quoted-decimal-comma.csv", CLEAN.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\"")),
        form("excel-hint.csv", "sep=;\n" + german),
        form("capitals.csv", CLEAN.replace("id,z0,z1", "ID, Z0 ,Z1")),
        form("spaces.csv", CLEAN.replace(",", ", ")),
        form("quotes.csv", CLEAN.replaceAll("[^,\n]+", "\"$0\"")),
        form("blank-rows.csv", "\n" + CLEAN.replace("\n", "\n  \n,,,\n")),
        form("trailing-comma.csv", CLEAN.replace("\n", ",\n")),
        form("title.csv", "Codes of run 7, final\n\n" + CLEAN),
        form("padded-title.csv", "Codes,,,\nRows,2,,\n,,,\n" + CLEAN),
        form("comments.csv", "# made by hand\n" + CLEAN + "# the end\n"),
        form("joined.csv", CLEAN.replace("\n8", "\n\ufeffid,z0,z1,label\n8")),
        form("minus.csv", CLEAN.replace('-', '\u2212').replace("0.5", "5E-1")),
        form("reversed.csv", "label,z1,z0,id\ncafé,-1.25,0.5,007\nb,2,1234.5,8\n"),
        form("pandas.csv", ",id,z0,z1,label\n0,007,0.5,-1.25,café\n1,8,1234.5,2,b\n"),
        form(
            "r.txt",
            "\"id\" \"z0\" \"z1\" \"label\"\n\"1\" \"007\" 0.5 -1.25 \"café\"\n\"2\" \"8\" 1234.5 2 \"b\"\n"),
        form("list.csv", vectors("\"[0.5, -1.25]\"", "\"[1234.5, 2]\"")),
        form("bare-list.csv", vectors("[0.5, -1.25]", "[1234.5, 2]")),
        form("numpy.csv", vectors("\"[ 0.5\n -1.25]\"", "[1.2345e+03 2.]")),
        form(
            "python.csv",
            vectors("\"tensor([0.5, -1.25])\"", "\"[np.float32(1234.5), np.float32(2.0)]\"")),
        form("lines.jsonl", JSON),
        form("lines.json.gz", JSON),
        form("lines", "\ufeff" + JSON.replace("\n", "\r\n\r\n")),
        form("utf16.jsonl", "\ufeff" + JSON, "UTF-16LE"),
        form("wide.jsonl", JSON.replaceAll("\"z\":\\[(.*?),(.*?)]", "\"z0\":$1,\"z1\":$2")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("forms")
  void everyFormGivesTheSameRows(String name, byte[] bytes) {
    Read read = points(write(folder.resolve(name), bytes));
    assertThat(read.names()).containsExactly("id", "z", "label");
    assertThat(read.rows())
        .containsExactly(row("007", z(0.5, -1.25), "café"), row("8", z(1234.5, 2), "b"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5.000e-01 -1.250e+00\n3.500e+00 2.000e+00\n",
        "# x y\n0.5 -1.25\n3.5 2\n",
        "# codes of the last run\n0.5 -1.25\n3.5 2\n",
        "0.5,-1.25\n3.5,2\n",
        "0,5;-1,25\n3,5;2\n",
        "0,5 -1,25\n3,5 2\n",
        "0,1\n0.5,-1.25\n3.5,2\n",
        ",0,1\n0,0.5,-1.25\n1,3.5,2\n",
        "id,0,1\n0,0.5,-1.25\n1,3.5,2\n",
        "id,x,y\n0.0,0.5,-1.25\n1.0,3.5,2\n",
        "[0.5, -1.25]\n[3.5, 2]\n",
        "z\n\"[0.5, -1.25]\"\n\"[3.5, 2]\"\n"
      })
  void plainArraysHaveTheirPositionsAsIds(String text) {
    assertThat(points(csv(text)).rows())
        .containsExactly(row(0L, z(0.5, -1.25)), row(1L, z(3.5, 2)));
  }

  @Test
  void oneRowIsEnough() {
    assertThat(points(csv("a,b\n0.5,2\n")).rows()).containsExactly(row(0L, z(0.5, 2)));
    assertThat(points(csv("0.5,2\n")).rows()).containsExactly(row(0L, z(0.5, 2)));
  }

  @Test
  void theLastRowCanMakeTheIdsText() {
    String rows =
        IntStream.range(0, 3000).mapToObj(i -> i + ",0.5,1.5\n").collect(Collectors.joining());
    assertThat(points(csv("id,x,y\n" + rows)).column(0)).startsWith(0L).endsWith(2999L);
    assertThat(points(csv("id,x,y\n" + rows + "007,1,2\n")).column(0))
        .startsWith("0")
        .endsWith("007");
  }

  @Test
  void travellingColumnsGetTheNarrowestTypeThatLosesNothing() {
    Read read =
        points(
            csv(
                "z0,z1,n,r,zip,ok,v,t\n1,2,3,1,0123,True,\"[1,2]\",NA\n1,2,NA,2.5,77,false,,\"a \"\"b\"\",\nc\"\n"));
    assertThat(read.rows())
        .containsExactly(
            row(0L, z(1, 2), 3L, 1.0, "0123", true, z(1, 2), "NA"),
            row(1L, z(1, 2), null, 2.5, "77", false, null, "a \"b\",\nc"));
  }

  @Test
  void quotesMayBeEscapedAsSparkWritesThem() {
    assertThat(points(csv("x,y,t\n1,2,\"say \\\"hi\\\"\"\n1,2,\"C:\\\"\n1,2,5\" nail\n")).column(2))
        .containsExactly("say \"hi\"", "C:\\", "5\" nail");
  }

  @Test
  void missingAndInfiniteCoordinatesAreNaN() {
    double nan = Double.NaN;
    Read read = points(csv("x,y\nNaN,1\n-inf,\n1,2\n"));
    assertThat(read.column(1)).containsExactly(z(nan, 1), z(nan, nan), z(1, 2));
    assertThat(read.notes()).contains("NaN, in 2 rows");
    assertThat(
            points(write(folder.resolve("a.jsonl"), "{\"z\":[NaN,null]}\n{\"z\":null}\n[1,2]\n"))
                .column(1))
        .containsExactly(z(nan, nan), z(nan, nan), z(1, 2));
  }

  @Test
  void ambiguityNamesTheOptionThatSettlesIt() {
    Path commas = csv("x\ty\n1,234\t5,678\n");
    refused(() -> points(commas), "line 2", "1,234", "--decimal");
    assertThat(points(commas, InputOptions.builder().decimal(',')).column(1))
        .containsExactly(z(1.234, 5.678));
    assertThat(points(commas, InputOptions.builder().decimal('.')).column(1))
        .containsExactly(z(1234, 5678));

    Path counted = csv("0,1,2\n4,5,6\n");
    refused(() -> points(counted), "--header");
    assertThat(points(counted, InputOptions.builder().headerLine(0)).rows()).hasSize(2);
    assertThat(points(counted, InputOptions.builder().headerLine(1)).rows()).hasSize(1);

    Path russian =
        write(
            folder.resolve("r.csv"),
            "x,y,t\n1,2,кошка\n".getBytes(Charset.forName("windows-1251")));
    refused(() -> points(russian), "line 2", "--encoding");
    assertThat(points(russian, InputOptions.builder().encoding("cp1251")).column(2))
        .containsExactly("кошка");
    assertThat(points(csv("x:y\n1:2\n"), InputOptions.builder().delimiter(':')).column(1))
        .containsExactly(z(1, 2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "9,1.5,oops|'oops' in the column 'z1'",
        "9,1.5|2 cells, not 3",
        "9,1,2,3|4 cells, not 3",
        ",1.5,2|has no id",
        "9,\"1.5,2|not closed",
        "9,1d,2|not a number",
        "Total,3,4|totals"
      })
  void aBadRowIsRefusedByPlaceOrSetAside(String line, String reason) {
    Path file = csv("id,z0,z1\n1,0.5,1\n\n" + line + "\n2,1.5,1\n3,\"2.5\",1\n");
    refused(() -> points(file), file + ", line 4", reason, "--skip-bad-rows");
    Read read = points(file, InputOptions.builder().skipBadRows(true));
    assertThat(read.column(0)).containsExactly(1L, 2L, 3L);
    assertThat(read.bad()).extracting(Entry.Bad::text).containsExactly(line);
  }

  @Test
  void badVectorsAndBadJsonAreReported() {
    refused(() -> points(csv("z\n[1 2]\n[1 2 3]\n[3 4]\n")), "line 3", "3 values", "have 2");
    refused(() -> points(csv("id,z\n1,[0.1 0.2 ... 0.9]\n")), "line 2", "cut short");
    refused(
        () -> points(write(folder.resolve("a.jsonl"), JSON + "{\"id\":3,\"z\":[1,")),
        "line 3",
        "JSON");
    refused(() -> points(write(folder.resolve("a.json"), "[{\"z\":[1,2]}]")), "lines=True");
  }

  @Test
  void aKeyThatFirstAppearsLateTravelsAlong() {
    Read read =
        points(
            write(
                folder.resolve("a.jsonl"),
                "{\"z\":[1,2]}\n".repeat(1500) + "{\"z\":[1,2],\"m\":{\"a\":1}}"));
    assertThat(read.column(2)).startsWith((Object) null).endsWith("{\"a\":1}");
  }

  @Test
  void pairsAreReadInTheirOwnWay() {
    assertThat(pairs(csv("My pairs\nTarget;SOURCE;exact\n007;5;1,5\n")).rows())
        .containsExactly(row("5", "007", 1.5));
    assertThat(pairs(csv("source target\na b\n")).rows()).containsExactly(row("a", "b"));
    assertThat(pairs(csv("0 1\n2.000e+00 3\n")).rows()).containsExactly(row(0L, 1L), row(2L, 3L));
    assertThat(pairs(csv(",source,target\n0,4,5\n")).rows()).containsExactly(row(4L, 5L));
    assertThat(pairs(csv("source,target\n")).rows()).isEmpty();
    assertThat(pairs(csv("source;target\n1;1.000\n1;2\n")).notes()).contains("text", "1.000");
    refused(() -> pairs(csv("from,to\n1,2\n")), "'source'", "from, to");
  }

  @Test
  void anEndlessLineIsRefused() {
    byte[] line = new byte[SizeLimits.LINE_BYTES + 1];
    Arrays.fill(line, (byte) '1');
    refused(() -> points(write(folder.resolve("long.csv"), line)), "line 1", "limit of 64 MiB");
  }

  private Path csv(String text) {
    return write(folder.resolve("table.csv"), text);
  }

  @Test
  void aTotalBelowIdsThatAreWordsIsNoPoint() {
    refused(() -> points(csv("id,x,y\na,0.5,1\nb,1,1.5\nTotal,1.5,2.5\n")), "line 4", "totals");
    assertThat(points(csv("id,x,y\nTotal,0.5,1\nb,1,1.5\n")).rows()).hasSize(2);
  }
}
