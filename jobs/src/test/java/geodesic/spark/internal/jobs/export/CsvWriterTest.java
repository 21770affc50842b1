package geodesic.spark.internal.jobs.export;

import static org.assertj.core.api.Assertions.assertThat;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;

class CsvWriterTest {
  @Property(tries = 150, seed = "1")
  void cellsAreReadBackAndOnlyNumbersStartLikeAFormula(
      @ForAll
          @Chars({'=', '-', '+', '@', '1', '.', 'a', ',', '"', '\n', ' '})
          @StringLength(min = 1, max = 5)
          String text,
      @ForAll double number)
      throws IOException {
    StringWriter out = new StringWriter();
    CsvWriter csv = new CsvWriter(out, false);
    csv.cell(number);
    csv.cell(text);
    csv.endRow();
    CsvParserSettings settings = new CsvParserSettings();
    settings.trimValues(false);
    String[] read = new CsvParser(settings).parseAll(new StringReader(out.toString())).get(0);
    assertThat(Double.parseDouble(read[0])).isEqualTo(number);
    assertThat(read[1]).isEqualTo(csv.guarded() > 0 ? "'" + text : text);
    if (!read[1].isBlank() && "=+-@".indexOf(read[1].strip().charAt(0)) >= 0) {
      assertThat(Double.parseDouble(read[1])).isFinite();
    }
  }
}
