package geodesic.spark.cli;

import static picocli.CommandLine.ExitCode.SOFTWARE;
import static picocli.CommandLine.ExitCode.USAGE;

import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import java.io.IOException;
import java.io.ObjectStreamException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FSError;

/** Turns a command's failure into one message and an exit code. Only a bug shows its trace. */
final class Failures {
  static final String RUN_AGAIN = "run the same command again. What was finished is kept.";

  private static final Pattern S3_PATH = Pattern.compile("s3a://[^\\s:;,]+");

  /**
   * A failure of the surroundings. It is told from the text of the exceptions, because their
   * classes are optional, differ between Hadoop's versions, and may not survive the way from an
   * executor.
   *
   * @param message where {@code %1$s} is the S3 path, and {@code %2$s} the root cause's own words
   */
  private record Kind(String signs, int code, String message) {}

  private static final List<Kind> KINDS =
      List.of(
          new Kind(
              "(ClassNotFoundException|NoClassDefFoundError).*"
                  + "(hadoop.fs.s3a|software.amazon|com.amazonaws)",
              USAGE,
              "s3a:// needs hadoop-aws and its AWS bundle, which this Spark lacks (%2$s). With the"
                  + " launcher, set GEODESIC_S3=true. For spark-submit, see docs/clusters.md."),
          new Kind(
              "No FileSystem for scheme \"s3n?\"",
              USAGE,
              "This Spark reads S3 as s3a://BUCKET/PATH. Write s3a:// in place of s3:// or s3n://."),
          new Kind(
              "NoAuthWithAWSException|NoAwsCredentialsException",
              USAGE,
              "There are no credentials for %1$s. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY,"
                  + " or see conf/s3.conf."),
          new Kind(
              "Status Code: 40[13]|ExpiredToken",
              USAGE,
              "S3 refuses access to %1$s. Check that the key is right, has not expired and has the"
                  + " permission, then "
                  + RUN_AGAIN),
          new Kind(
              "UnknownStoreException|NoSuchBucket",
              USAGE,
              "The bucket of %1$s does not exist. Check its name and the endpoint."),
          new Kind(
              "Unable to execute HTTP request|Status Code: 5\\d\\d|AWSNoResponse|AWSApiCallTimeout",
              SOFTWARE,
              "Cannot reach %1$s (%2$s). Check the endpoint, and when it answers, " + RUN_AGAIN),
          new Kind(
              "No space left on device|Disk quota exceeded|QuotaExceededException",
              SOFTWARE,
              "The output's disk, or Spark's scratch disk, is full (%2$s). Make room, then "
                  + RUN_AGAIN),
          new Kind(
              "ParquetDecodingException|can not read class org.apache.parquet|FAILED_TO_UNCOMPRESS"
                  + "|ZstdIOException|ZstdException",
              USAGE,
              "A Parquet file of the input is damaged (%2$s). Copy or write it again."),
          new Kind(
              "cores per executor .* cpus per task",
              USAGE,
              "spark.task.cpus is more than an executor has (%2$s). Lower it."),
          new Kind(
              "bigger than spark.driver.maxResultSize",
              USAGE,
              "spark.driver.maxResultSize is too small for this input (%2$s). Raise it, then "
                  + RUN_AGAIN),
          new Kind(
              "ExecutorLostFailure|FetchFailedException",
              SOFTWARE,
              "Executors were lost too often. Their logs say why; if they ran out of memory, raise"
                  + " spark.executor.memoryOverhead. Then "
                  + RUN_AGAIN),
          new Kind(
              "Master removed our application|stopped SparkContext"
                  + "|SparkContext (was shut down|has been shutdown)",
              SOFTWARE,
              "Spark stopped before the work was done (%2$s). Check the master and the cluster,"
                  + " then "
                  + RUN_AGAIN));

  private Failures() {}

  /** Prints the message, and returns the exit code. */
  static int report(Throwable failure, PrintWriter err) {
    List<Throwable> chain = ExceptionUtils.getThrowableList(failure);
    Throwable root = chain.get(chain.size() - 1);
    if (!System.getenv().getOrDefault("GEODESIC_LOG", "off").matches("(?i)off|")) {
      failure.printStackTrace(err);
    }
    // A refusal quotes the user's data, which must not be taken for a sign.
    String text =
        root instanceof BadInputException
            ? ""
            : chain.stream().map(Throwable::toString).collect(Collectors.joining("\n"));
    for (Kind kind : KINDS) {
      if (Pattern.compile(kind.signs()).matcher(text).find()) {
        Matcher path = S3_PATH.matcher(text);
        String where = path.find() ? path.group() : "S3";
        err.println("geodesic: " + kind.message().formatted(where, words(root)));
        return kind.code();
      }
    }
    for (Throwable cause : chain) {
      if (cause instanceof SystemFailure fault && fault.isExplained()) {
        err.println("geodesic: " + cause.getMessage());
        return SOFTWARE;
      }
      if (cause instanceof BadInputException) {
        err.println("geodesic: " + cause.getMessage());
        return USAGE;
      }
    }
    if (isOfStorage(chain)) {
      err.println("geodesic: Storage failed (" + words(root) + "). Mend it, then " + RUN_AGAIN);
      return SOFTWARE;
    }
    failure.printStackTrace(err);
    err.println("geodesic: failed: " + root);
    if (root instanceof OutOfMemoryError) {
      err.println(
          "geodesic: give it more memory, as with GEODESIC_HEAP=8g, or on a cluster with"
              + " spark.driver.memory and spark.executor.memory.");
    }
    return SOFTWARE;
  }

  private static boolean isOfStorage(List<Throwable> chain) {
    Throwable root = chain.get(chain.size() - 1);
    return root instanceof IOException
        && !(root instanceof ObjectStreamException)
        && (chain.size() == 1
            || chain.stream()
                .anyMatch(e -> e instanceof UncheckedIOException || e instanceof FSError));
  }

  private static String words(Throwable cause) {
    String line = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
    // Java's own file exceptions give only the path as their message.
    boolean mute = cause.getMessage() == null || !line.contains(" ");
    return mute ? cause.toString() : line.replaceFirst("\\.$", "");
  }
}
