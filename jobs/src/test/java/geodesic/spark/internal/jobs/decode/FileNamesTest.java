package geodesic.spark.internal.jobs.decode;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class FileNamesTest {
  @Test
  void usersTextNeverLeavesItsFolderOrMeetsAnother() {
    List<String> texts =
        List.of(
            "7",
            "-7",
            "shoe",
            "Shoe",
            "../../x",
            "..",
            "a/b",
            "a b",
            "a:b",
            "",
            "_SUCCESS",
            "猫",
            "犬",
            "x".repeat(400),
            "x".repeat(401));
    assertThat(texts.stream().map(text -> DecodeJob.fileName(text).toLowerCase(Locale.ROOT)))
        .doesNotHaveDuplicates()
        .contains("7", "shoe")
        .allMatch(name -> name.matches("[a-z0-9][a-z0-9_.-]{0,120}"));
  }
}
