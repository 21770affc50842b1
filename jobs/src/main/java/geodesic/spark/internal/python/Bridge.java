package geodesic.spark.internal.python;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonPrimitive;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * Runs commands for the Python process that started this JVM, one after the other. A request is a
 * line with a JSON array of arguments. It is answered by lines that start with a mark: a JSON
 * string for each piece of output, and last the exit code as a number. The mark tells them from
 * what native code prints. Both ends are always of one release.
 */
public final class Bridge {
  private static final String MARK = "geodesic-bridge ";

  /** Runs a command line, and returns its exit code. */
  public interface Commands {
    int run(PrintWriter out, PrintWriter err, String... arguments);
  }

  private Bridge() {}

  /** Serves standard input. When that ends, so does the JVM, even in the middle of a command. */
  public static void serve(Commands commands) {
    BlockingQueue<String> requests = new LinkedBlockingQueue<>();
    Thread reader = new Thread(() -> readUntilEnd(requests), "geodesic-bridge");
    reader.setDaemon(true);
    reader.start();
    PrintWriter output = new PrintWriter(new Pieces(), true);
    try {
      while (true) {
        String[] arguments = new Gson().fromJson(requests.take(), String[].class);
        send(new JsonPrimitive(commands.run(output, output, arguments)));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static void readUntilEnd(BlockingQueue<String> requests) {
    try {
      new BufferedReader(new InputStreamReader(System.in, UTF_8)).lines().forEach(requests::add);
    } finally {
      System.exit(0);
    }
  }

  private static void send(JsonPrimitive answer) {
    System.out.writeBytes((MARK + answer + "\n").getBytes(UTF_8));
    System.out.flush();
  }

  /** Sends what was written between two flushes as one piece. */
  private static final class Pieces extends StringWriter {
    @Override
    public void flush() {
      if (!getBuffer().isEmpty()) {
        send(new JsonPrimitive(toString()));
        getBuffer().setLength(0);
      }
    }
  }
}
