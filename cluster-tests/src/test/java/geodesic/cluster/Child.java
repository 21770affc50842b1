package geodesic.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** A process that a test has started, with its output in a log. It never outlives this JVM. */
final class Child implements AutoCloseable {
  static final String LOOPBACK = "127.0.0.1";

  /** Only there to end a test that hangs. */
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  static final Map<String, String> ALWAYS =
      Map.of(
          "AWS_EC2_METADATA_DISABLED", "true",
          "DJL_OFFLINE", "true",
          "OPT_OUT_TRACKING", "true",
          "SPARK_LOCAL_IP", LOOPBACK,
          "JAVA_HOME", System.getProperty("java.home"),
          // These JVMs end before the optimising compiler would pay.
          "JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");

  private final Process process;
  private final Path log;

  private Child(Process process, Path log) {
    this.process = process;
    this.log = log;
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  /** Starts a command, whose words may be lists, free of this machine's Spark and AWS settings. */
  static Child start(Path folder, Map<String, String> environment, Object... words)
      throws IOException {
    Path log = Files.createTempFile(folder, "process", ".log");
    ProcessBuilder builder = new ProcessBuilder(flat(Arrays.asList(words)).toList());
    builder.environment().keySet().removeIf(name -> name.matches("(AWS|SPARK|HADOOP|GEODESIC)_.*"));
    builder.environment().putAll(ALWAYS);
    builder.environment().put("GEODESIC_CLASS_ARCHIVE", "false");
    builder.environment().putAll(environment);
    builder.directory(folder.toFile()).redirectErrorStream(true).redirectOutput(log.toFile());
    return new Child(builder.start(), log);
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  ProcessHandle handle() {
    return process.toHandle();
  }

  String log() throws IOException {
    return new String(Files.readAllBytes(log), UTF_8);
  }

  /** Waits for something that must happen while the process still runs. */
  void await(String what, Callable<Boolean> happened) throws Exception {
    Instant limit = Instant.now().plus(PATIENCE);
    for (boolean alive = true; !happened.call(); alive = process.isAlive()) {
      if (!alive || Instant.now().isAfter(limit)) {
        close();
        throw new AssertionError("Waited in vain for " + what + ". " + ending());
      }
      Thread.sleep(100);
    }
  }

  void awaitLine(String text) throws Exception {
    await("'" + text + "'", () -> log().contains(text));
  }

  /**
   * Has a {@link CommandLoop} run a command, which must end with this code. Returns what it
   * printed.
   */
  String ask(int code, Object... words) throws Exception {
    int before = log().length();
    process
        .getOutputStream()
        .write((String.join("\t", flat(Arrays.asList(words)).toList()) + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    await(
        "an answer",
        () -> log().substring(before).matches("(?s).*" + CommandLoop.ENDED + "\\d+\n.*"));
    String answer = log().substring(before);
    assertThat(answer).contains(CommandLoop.ENDED + code);
    return answer;
  }

  /** Waits for the end, and returns the log. */
  String assertExit(int code) throws Exception {
    await("the end", () -> !process.isAlive());
    // The launcher passes the last lines through a filter, which ends a moment later.
    Thread.sleep(200);
    assertThat(process.exitValue()).as(ending()).isEqualTo(code);
    return log();
  }

  String assertDone() throws Exception {
    return assertExit(0);
  }

  /** The process ends with this code, with one message that holds the words, and with no trace. */
  void assertFails(int code, String... words) throws Exception {
    String output = assertExit(code);
    assertThat(output.lines().filter(line -> line.startsWith("geodesic: ")))
        .as(ending())
        .singleElement()
        .asString()
        .contains(words);
    assertThat(output).doesNotContain("\tat ");
  }

  /** Kills the process and all that it has started. */
  @Override
  public void close() {
    List<ProcessHandle> family = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    family.forEach(ProcessHandle::destroyForcibly);
  }

  private String ending() throws IOException {
    String text = log();
    return log + " ends with:\n" + text.substring(Math.max(0, text.length() - 4000));
  }

  private static Stream<String> flat(Object word) {
    return word instanceof Collection<?> words
        ? words.stream().flatMap(Child::flat)
        : Stream.of(word.toString());
  }
}
