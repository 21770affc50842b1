package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.text.Numbers;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TextPropertiesTest {
  @Property(tries = 2000, seed = "1")
  void numbersAreRoundedAsJavaRoundsThem(@ForAll long seed) {
    Random random = new Random(seed);
    BigDecimal number =
        BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(24));
    for (String text : List.of(number.toString(), number.toPlainString())) {
      assertThat(Numbers.POINT.parse(text)).isEqualTo(Double.parseDouble(text));
      assertThat(Numbers.COMMA.parse(text.replace('.', ','))).isEqualTo(Double.parseDouble(text));
    }
  }

  @Property(tries = 60, seed = "2")
  void rowsAndPlacesDoNotDependOnWhereAFileIsCut(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    String end = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
    List<String> labels = List.of("é", "a,b", "say \"x\"", "one\n1,2,two\n3,4,three", "p\n\nq");
    StringBuilder text = new StringBuilder("x,y,label\n");
    List<List<Object>> expected = new ArrayList<>();
    List<Long> badLines = new ArrayList<>();
    for (long position = 0; position < 40; position++) {
      if (position > 5 && random.nextInt(15) == 0) {
        badLines.add(text.chars().filter(c -> c == '\n').count() + 1);
        text.append("1.5,oops,a\n");
        continue;
      }
      double x = random.nextGaussian();
      String label = labels.get(random.nextInt(labels.size()));
      text.append(x + ",0.5,\"" + label.replace("\"", "\"\"") + "\"\n");
      expected.add(row(position, z(x, 0.5), label));
    }
    Path file = Files.createTempFile("cut", ".csv");
    try {
      write(file, text.toString().replace("\n", end));
      long part = 1L + random.nextInt(5); // Parts are up to 64 times this.
      Read read = Read.of(file, Role.POINTS, InputOptions.builder().skipBadRows(true), part);
      assertThat(read.plan().parts()).hasSizeGreaterThan(1);
      assertThat(read.rows()).isEqualTo(expected);
      assertThat(read.bad()).extracting(Entry.Bad::number).isEqualTo(badLines);
      if (!badLines.isEmpty()) {
        refused(
            () -> Read.of(file, Role.POINTS, InputOptions.builder(), part),
            "line " + badLines.get(0) + ":");
      }
    } finally {
      Files.delete(file);
    }
  }
}
