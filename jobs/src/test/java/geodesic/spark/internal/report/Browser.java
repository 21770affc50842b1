package geodesic.spark.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One tab of a headless Chromium, driven through the DevTools protocol over pipes. */
final class Browser implements AutoCloseable {
  private final Process process;
  private final InputStream replies;
  private final List<JsonObject> events = new ArrayList<>();
  private String session;
  private int calls;

  /** Starts the browser, or skips the test if there is none. */
  Browser(Path profile) throws IOException {
    Optional<Path> program =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
            .flatMap(dir -> Stream.of(Path.of(dir, "chromium"), Path.of(dir, "chromium-browser")))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(program.isPresent(), "no chromium on the PATH");
    // Chromium talks on descriptors 3 and 4, which only a shell can hand it.
    List<String> command =
        new ArrayList<>(
            List.of(
                "sh",
                "-c",
                "exec \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1",
                "sh",
                program.orElseThrow().toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--remote-debugging-pipe",
                "--user-data-dir=" + profile));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    command.add("about:blank");
    process = new ProcessBuilder(command).start();
    replies = new BufferedInputStream(process.getInputStream());
    JsonElement tab = call("Target.createTarget", Map.of("url", "about:blank")).get("targetId");
    session =
        call("Target.attachToTarget", Map.of("targetId", tab, "flatten", true))
            .get("sessionId")
            .getAsString();
    for (String domain : List.of("Page", "Runtime", "Network", "Log")) {
      call(domain + ".enable", Map.of());
    }
  }

  void open(Path page, int width) throws IOException {
    call(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
    events.clear();
    call("Page.navigate", Map.of("url", page.toUri().toString()));
    while (events("Page.loadEventFired").isEmpty()) {
      events.add(receive());
    }
  }

  JsonElement evaluate(String script) throws IOException {
    JsonObject reply =
        call(
            "Runtime.evaluate",
            Map.of("expression", script, "returnByValue", true, "awaitPromise", true));
    if (reply.has("exceptionDetails")) {
      throw new AssertionError(reply.toString());
    }
    return reply.getAsJsonObject("result").get("value");
  }

  void mouse(String type, double x, double y) throws IOException {
    call("Input.dispatchMouseEvent", Map.of("type", type, "x", x, "y", y, "button", "left"));
  }

  /** Script errors, and whatever the page's security policy blocked. */
  List<JsonObject> complaints() {
    return Stream.of("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")
        .flatMap(method -> events(method).stream())
        .toList();
  }

  List<String> requests() {
    return events("Network.requestWillBeSent").stream()
        .map(event -> event.getAsJsonObject("request").get("url").getAsString())
        .toList();
  }

  private List<JsonObject> events(String method) {
    return events.stream()
        .filter(event -> event.has("method") && event.get("method").getAsString().equals(method))
        .map(event -> event.getAsJsonObject("params"))
        .toList();
  }

  private JsonObject call(String method, Map<String, ?> parameters) throws IOException {
    JsonObject request = new JsonObject();
    request.addProperty("id", ++calls);
    request.addProperty("method", method);
    request.add("params", new Gson().toJsonTree(parameters));
    if (session != null) {
      request.addProperty("sessionId", session);
    }
    process.getOutputStream().write((request + "\0").getBytes(UTF_8));
    process.getOutputStream().flush();
    JsonObject message = receive();
    while (!message.has("id")) {
      events.add(message);
      message = receive();
    }
    if (message.has("error")) {
      throw new AssertionError(method + ": " + message);
    }
    return message.getAsJsonObject("result");
  }

  private JsonObject receive() throws IOException {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    for (int b = replies.read(); b != 0; b = replies.read()) {
      if (b < 0) {
        throw new EOFException("Chromium ended");
      }
      message.write(b);
    }
    return JsonParser.parseString(message.toString(UTF_8)).getAsJsonObject();
  }

  /** Chromium ends when its pipe closes. Its helpers must be gone before its profile is removed. */
  @Override
  public void close() throws IOException {
    List<ProcessHandle> helpers = process.descendants().toList();
    process.getOutputStream().close();
    process.onExit().completeOnTimeout(process, 20, TimeUnit.SECONDS).join().destroyForcibly();
    helpers.forEach(ProcessHandle::destroyForcibly);
  }
}
