package geodesic.spark.cli;

import geodesic.spark.internal.io.output.Dependency;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.stored.OutputFile;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.progress.Feedback;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/**
 * What all commands share. A command extends this, declares its options, gives an example as the
 * {@code footer} of its {@code @Command}, and is listed in {@link Main}.
 */
@Command(
    sortOptions = false,
    abbreviateSynopsis = true,
    requiredOptionMarker = '*',
    usageHelpWidth = 100,
    optionListHeading = "%nOptions (* required):%n",
    footerHeading = "%nExample:%n")
abstract class JobCommand implements Callable<Integer>, JobContext {
  @Mixin CommonFlags common;
  @Spec CommandSpec spec;

  private final List<OutputFolder> outputs = new ArrayList<>();
  private final InputTables tables = new InputTables(this::spark);
  private @Nullable Feedback feedback;

  /** Does the work. A {@link geodesic.BadInputException} becomes exit code 2. */
  abstract void run() throws IOException;

  @Override
  @SuppressWarnings("try") // The resources are only there to be closed, with failures suppressed.
  public final Integer call() throws IOException {
    try (Cleanup claims = () -> outputs.forEach(OutputFolder::close);
        Cleanup session = common::close) {
      if (common.mustStartSparkFirst()) {
        var unused = spark();
      }
      tables.pin(spec);
      run();
      outputs.forEach(output -> output.notes().forEach(feedback()::note));
    }
    return 0;
  }

  @Override
  public final SparkSession spark() {
    return common.spark();
  }

  @Override
  public final Configuration hadoop() {
    return common.hadoop();
  }

  @Override
  public final long seed() {
    return common.seed;
  }

  @Override
  public final OutputFolder checkOutput(String path, String kind, List<String> inputs) {
    tables.folders().forEach(folder -> OutputFolder.requireApart(hadoop(), path, folder));
    Map<String, String> options = optionsInForce();
    options.replaceAll(tables::describe);
    List<Dependency> dependencies = new ArrayList<>(tables.dependencies());
    dependencies.addAll(SubmittedClasses.among(options, JobCommand.class.getClassLoader()));
    List<String> read = new ArrayList<>(tables.without(inputs));
    if (common.config != null) {
      read.add(common.config);
    }
    String labels = optionsInForce().get("labels");
    if (labels != null) {
      read.add(labels);
    }
    OutputFolder output =
        OutputFolder.check(hadoop(), path, kind, common.overwrite, read, options, dependencies);
    outputs.add(output);
    return output;
  }

  @Override
  public final OutputFile checkOutputFile(String path, List<String> inputs) {
    List<String> read = new ArrayList<>(tables.without(inputs));
    read.addAll(tables.folders());
    return OutputFile.check(hadoop(), path, common.overwrite, read);
  }

  /** Notes and progress, on standard error. The launcher says how wide a terminal there is. */
  @Override
  public final Feedback feedback() {
    if (feedback == null) {
      int columns = Integer.getInteger("geodesic.columns", 0);
      feedback = new Feedback(spec.commandLine().getErr(), columns);
    }
    return feedback;
  }

  @Override
  public final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  @Override
  public final Map<String, String> optionsInForce() {
    Map<String, String> values = new TreeMap<>();
    for (OptionSpec option : spec.options()) {
      Object value = option.getValue();
      if (value != null && !value.equals(List.of()) && !option.usageHelp()) {
        values.put(option.longestName().substring(2), value.toString());
      }
    }
    return values;
  }

  private interface Cleanup extends AutoCloseable {
    @Override
    void close();
  }
}
