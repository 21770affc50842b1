package geodesic.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.util.Arrays;
import org.apache.spark.sql.SparkSession;

/**
 * Runs many commands of the job jar in one JVM under spark-submit, which spares a start for each. A
 * line of standard input is a command with tabs between its words, or {@code sql} and statements.
 */
public final class CommandLoop {
  /** Starts the line that follows each answer, and ends with the exit code. */
  static final String ENDED = "The command ended with ";

  private CommandLoop() {}

  /** Answers until the input ends. */
  public static void main(String[] unused) throws IOException, ReflectiveOperationException {
    ClassLoader jobJar = Thread.currentThread().getContextClassLoader();
    var run =
        jobJar
            .loadClass("geodesic.spark.cli.Main")
            .getMethod("run", PrintWriter.class, PrintWriter.class, String[].class);
    PrintWriter out = new PrintWriter(System.out, true, UTF_8);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      String[] words = line.split("\t", -1);
      out.println(
          ENDED + (words[0].equals("sql") ? sql(words, out) : run.invoke(null, out, out, words)));
    }
  }

  /** The session is stopped again, so that each command starts its own, as it does for a user. */
  private static int sql(String[] words, PrintWriter out) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Arrays.stream(words)
        .skip(1)
        .forEach(statement -> spark.sql(statement).collectAsList().forEach(out::println));
    spark.stop();
    return 0;
  }
}
