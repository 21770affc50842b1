package geodesic.spark.internal.jobs.labels;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class MissingLabelsTest {
  /** test_tables.py holds Python to the same cases. */
  @ParameterizedTest
  @CsvFileSource(
      resources = "/geodesic/spark/labels/cases.csv",
      delimiter = ';',
      numLinesToSkip = 1)
  void marksAreDetectedAndEachDoubtNamesTheOption(
      String labels, boolean needsUnlabelled, String marks, int warnings) {
    MissingLabels tally = new MissingLabels(null);
    Stream.of(labels.split(" ")).forEach(label -> tally.merge(new MissingLabels(null).add(label)));

    assertThat(String.join(" ", tally.marks(needsUnlabelled)))
        .isEqualTo(Objects.toString(marks, ""));
    assertThat(tally.warnings("label", needsUnlabelled))
        .hasSize(warnings)
        .allMatch(line -> line.startsWith("Warning: ") && line.contains("--missing-labels"));
  }

  @Test
  void statedMarksReplaceTheDetectedOnes() {
    MissingLabels tally = new MissingLabels(List.of("99", "1.1"));
    Stream.of("99.0", "1.1", "1.10", "NA", "-1").forEach(tally::add);

    assertThat(tally.marks(true)).containsExactly("1.1", "99.0");
    assertThat(tally.warnings("label", true)).isEmpty();
  }
}
