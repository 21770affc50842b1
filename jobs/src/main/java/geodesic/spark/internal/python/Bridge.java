package geodesic.spark.internal.python;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.jobs.train.TrainOptions;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * Serves the Python process that started this JVM, one request after the other. A request is a
 * {@link Message}: a command with its arguments, or one of the {@link LibraryCalls}. The answer is
 * a JSON string for each piece of output, then a call's own message, and last the exit code as a
 * number. Each of these lines starts with a prefix, which tells it from what native code prints.
 * The protocol has no version, since both ends are always of the same release.
 */
public final class Bridge {
  private static final String MARK = "geodesic-bridge ";

  /** What the bridge needs of the command line. */
  public interface Commands {
    /** Runs a command line, and returns its exit code. */
    int run(PrintWriter output, String... arguments);

    /** Parses options of {@code train}. */
    TrainOptions training(List<String> arguments);

    /** Parses options of {@code solve}. */
    SolverOptions solving(List<String> arguments);

    /** Prints a failure as a command does, and returns the exit code. */
    int report(Throwable failure, PrintWriter output);
  }

  private Bridge() {}

  /** Serves standard input. When that ends, so does the JVM, even in the middle of a command. */
  public static void serve(Commands commands) {
    BlockingQueue<Message> requests = new LinkedBlockingQueue<>();
    Thread reader = new Thread(() -> readUntilEnd(requests), "geodesic-bridge");
    reader.setDaemon(true);
    reader.start();
    PrintWriter output = new PrintWriter(new Pieces(), true);
    LibraryCalls library = new LibraryCalls(commands, output);
    try {
      while (true) {
        int code = answer(requests.take(), commands, library, output);
        output.flush();
        send(new JsonPrimitive(code), List.of());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static int answer(
      Message request, Commands commands, LibraryCalls library, PrintWriter output) {
    try {
      if (request.fields().has("command")) {
        return commands.run(
            output, new Gson().fromJson(request.fields().get("command"), String[].class));
      }
      Message answer = library.answer(request);
      send(answer.header(), answer.arrays());
      return 0;
    } catch (RuntimeException | OutOfMemoryError | LinkageError failure) {
      return commands.report(failure, output);
    }
  }

  private static void readUntilEnd(BlockingQueue<Message> requests) {
    DataInputStream in = new DataInputStream(System.in);
    try {
      while (true) {
        requests.add(read(in));
      }
    } catch (IOException endOfInput) {
      System.exit(0);
    } catch (RuntimeException | OutOfMemoryError failure) {
      failure.printStackTrace();
      System.exit(1);
    }
  }

  private static Message read(DataInputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (byte next = in.readByte(); next != '\n'; next = in.readByte()) {
      line.write(next);
    }
    JsonObject fields = JsonParser.parseString(line.toString(UTF_8)).getAsJsonObject();
    List<byte[]> arrays = new ArrayList<>();
    for (JsonElement size : fields.getAsJsonArray(Message.SIZES)) {
      byte[] array = new byte[size.getAsInt()];
      in.readFully(array);
      arrays.add(array);
    }
    return new Message(fields, arrays);
  }

  private static synchronized void send(JsonElement line, List<byte[]> arrays) {
    System.out.writeBytes((MARK + line + "\n").getBytes(UTF_8));
    arrays.forEach(System.out::writeBytes);
    System.out.flush();
  }

  /** Sends what was written between two flushes as one piece. */
  private static final class Pieces extends StringWriter {
    @Override
    public void flush() {
      if (!getBuffer().isEmpty()) {
        send(new JsonPrimitive(toString()), List.of());
        getBuffer().setLength(0);
      }
    }
  }
}
