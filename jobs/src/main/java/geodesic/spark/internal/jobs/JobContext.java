package geodesic.spark.internal.jobs;

import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.stored.OutputFile;
import geodesic.spark.internal.progress.Feedback;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;

/** What a job gets from the command that runs it. */
public interface JobContext {
  /** Spark, started on the first call. */
  SparkSession spark();

  /** Hadoop's settings. Does not start Spark. */
  Configuration hadoop();

  /** The seed of every random choice. */
  long seed();

  /** Checks an output against the paths and tables that the job reads. Does not start Spark. */
  OutputFolder checkOutput(String path, String kind, List<String> inputs);

  /** The same for an output that is one file. */
  OutputFile checkOutputFile(String path, List<String> inputs);

  /** Where notes and progress go. */
  Feedback feedback();

  /** Where the summary goes. */
  PrintWriter out();

  /** Every option that has a value, by its name without dashes, for an output's record. */
  Map<String, String> optionsInForce();
}
