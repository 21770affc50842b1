package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.BadInputException;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.function.ForeachFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

class MainTest {
  @TempDir Path folder;

  @Command(name = "probe", footer = "  geodesic probe --size 3")
  static final class Probe extends JobCommand {
    @Option(names = "--size", required = true)
    int size;

    @Option(names = "--names", split = ",")
    List<String> names;

    @Option(names = "--act")
    String act = "options";

    @Override
    void run() {
      switch (act) {
        case "crash" -> throw new IllegalStateException("a bug");
        case "task" ->
            spark()
                .range(1)
                .foreach(
                    (ForeachFunction<Long>)
                        id -> {
                          throw new BadInputException("Row " + id + " is bad.");
                        });
        case "conf" -> {
          SparkConf conf = common.sparkConf();
          names.forEach(name -> out().print(conf.get(name, "unset") + " "));
        }
        default -> out().print(optionsInForce());
      }
    }
  }

  private static Outcome run(Object... args) {
    return Outcome.with(List.of(Probe.class), args);
  }

  private Path settings(String text) throws IOException {
    return Files.writeString(folder.resolve("my job.conf"), text);
  }

  @Test
  void helpNeedsNoRequiredOptionAndGivesAnExample() {
    assertThat(run("probe", "--help").assertDone().out())
        .contains("Example:", "geodesic probe --size 3")
        .contains("--master", "--seed", "--config", "--overwrite");
    assertThat(run("--help").assertDone().out()).contains("probe", "GEODESIC_HEAP");
  }

  @Test
  void mistakesOnTheCommandLineGetOneLine() {
    run("prob").assertRefused("Unknown command 'prob'", "probe");
    run("probe").assertRefused("--size");
    run("probe", "--sise", 3).assertRefused("--sise", "Did you mean --size");
    run("probe", "--size", "many").assertRefused("--size", "many");
    run("probe", "--size", 1, "--act", "conf", "--master", "lokal").assertRefused("lokal");
    assertThat(run().code()).isEqualTo(2);
  }

  @Test
  void badInputInsideATaskIsTheUsersMistakeAndLeavesASharedSessionRunning() {
    var shared = TestSpark.session().sparkContext();
    run("probe", "--size", 1, "--act", "task").assertRefused("Row 0 is bad.");
    assertThat(shared.isStopped()).isFalse();
  }

  @Test
  void aBugGetsExitOneAndItsTrace() {
    Outcome outcome = run("probe", "--size", 1, "--act", "crash");
    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.err()).contains("a bug", "\tat ");
  }

  @Test
  void commandLineWinsOverBlockAndBlockOverTopLevel() throws IOException {
    Path file =
        settings("seed = 1, size = 2, overwrite = true\nprobe { size = 3, names = [a, b] }");
    assertThat(run("probe", "--config", file).assertDone().out())
        .contains("seed=1", "size=3", "overwrite=true", "names=[a, b]");
    assertThat(run("probe", "--config=" + file, "--size", 4, "--names", "c").assertDone().out())
        .contains("seed=1", "size=4", "names=[c]");
  }

  @Test
  void badSettingsAreRefusedByName() throws IOException {
    run("probe", "--config", settings("size = 1\nsise = 2")).assertRefused("'sise'", "line 2");
    run("probe", "--config", settings("probe.sise = 2")).assertRefused("'probe.sise'");
    run("probe", "--config", settings("size = many")).assertRefused("many", "my job.conf");
    run("probe", "--config", settings("size = {")).assertRefused("my job.conf");
    run("probe", "--config", settings("spark.driver.memory = 8g")).assertRefused("GEODESIC_HEAP");
    run("probe", "--config", folder.resolve("absent")).assertRefused("absent");
  }

  @Test
  void onlyLocalMastersAreBoundToLoopbackAndAllGetTheVectorModule() throws IOException {
    String names = "spark.driver.bindAddress,spark.executor.defaultJavaOptions,spark.ui.enabled";
    Path file = settings("size = 1, act = conf, spark.ui.enabled = true");
    assertThat(run("probe", "--config", file, "--names", names).out())
        .isEqualTo("127.0.0.1 --add-modules=jdk.incubator.vector true ");
    assertThat(run("probe", "--config", file, "--names", names, "--master", "yarn").out())
        .isEqualTo("unset --add-modules=jdk.incubator.vector true ");
  }

  @Test
  void theShippedSettingsFileIsValidWithEveryExampleSwitchedOn() throws IOException {
    String text = Files.readString(Path.of("../conf/job.conf"));
    Path file = settings(text.replaceAll("(?m)^( *)# ([\\w.-]+ = .*)$", "$1$2"));
    assertThat(run("probe", "--size", 1, "--config", file).assertDone().out()).contains("seed=7");
  }
}
