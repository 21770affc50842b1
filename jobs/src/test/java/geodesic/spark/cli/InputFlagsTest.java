package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class InputFlagsTest {
  private static InputOptions parse(String... arguments) {
    return CommandLine.populateCommand(new InputFlags(), arguments).options();
  }

  @Test
  void flagsBecomeOptions() {
    assertThat(parse()).isEqualTo(InputOptions.defaults());
    assertThat(
            parse(
                "--columns=a,b..d",
                "--delimiter=tab",
                "--decimal=comma",
                "--header=no",
                "--encoding=cp1251",
                "--format=TSV",
                "--image-size=32x24",
                "--skip-bad-rows"))
        .isEqualTo(
            InputOptions.builder()
                .columns(List.of("a", "b..d"))
                .delimiter('\t')
                .decimal(',')
                .headerLine(0)
                .encoding("windows-1251")
                .format(InputOptions.Format.CSV)
                .imageSize(List.of(24, 32))
                .skipBadRows(true)
                .build());
  }

  @ParameterizedTest
  @CsvSource({
    "--format,xlsx",
    "--delimiter,ab",
    "--decimal,x",
    "--header,maybe",
    "--encoding,klingon",
    "--image-size,big",
    "--image-channels,2"
  })
  void aWrongValueIsNamedWithItsOption(String option, String value) {
    assertThatThrownBy(() -> parse(option, value))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(option, value);
  }
}
