package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.function.Failable;

/**
 * What a command that ran in this JVM returned and printed. Each table that it writes must have the
 * release's columns.
 */
record Outcome(int code, String out, String err) {
  static Outcome of(Object... args) {
    return with(List.of(), args);
  }

  static Outcome with(List<Class<?>> moreCommands, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Arrays.stream(args).map(Object::toString).toArray(String[]::new);
    int code = Main.run(moreCommands, new PrintWriter(out), new PrintWriter(err), words);
    if (code == 0) {
      Failable.run(() -> ReleaseListing.assertColumns(List.of(words)));
    }
    return new Outcome(code, out.toString(), err.toString());
  }

  Outcome assertDone() {
    assertThat(code).as(err).isZero();
    return this;
  }

  /** Exit code 2, and one line that holds all the given words. */
  void assertRefused(String... words) {
    assertThat(code).as(err).isEqualTo(2);
    assertThat(err.lines()).singleElement().asString().startsWith("geodesic: ").contains(words);
  }
}
