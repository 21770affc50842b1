package geodesic.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.python.Bridge;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FSError;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code geodesic} command. It exits with 0 when done, 2 on the user's mistake, else 1. */
@Command(
    name = "geodesic",
    description = "Geodesics on learned latent manifolds.",
    mixinStandardHelpOptions = true,
    usageHelpWidth = 100,
    synopsisSubcommandLabel = "COMMAND",
    commandListHeading = "%nCommands:%n",
    footer = {
      "%nExample:",
      "  geodesic demo",
      "  geodesic COMMAND --help",
      "%nEnvironment:",
      "  GEODESIC_CLASS_ARCHIVE  Start from an archive of Spark's classes, unless this is false.",
      "  GEODESIC_HEAP           The driver's heap. Default: 4g.",
      "  GEODESIC_JAVA_OPTS      More options for the driver's JVM.",
      "  GEODESIC_LOG            Show Spark's log from this level: warn or info.",
      "  GEODESIC_S3             Load the S3 jars: true or false. Default: if s3a:// is named.",
      "  SPARK_HOME              Submit through this Spark, not the embedded one."
    })
public final class Main {
  static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          ExampleCommand.class,
          RunCommand.class,
          TrainAutoencoderCommand.class,
          EncodeCommand.class,
          TrainCommand.class,
          SolveCommand.class,
          DistancesCommand.class,
          EmbedCommand.class,
          EvaluateCommand.class,
          AugmentCommand.class,
          DecodeCommand.class,
          ShootCommand.class,
          LogCommand.class,
          TransportCommand.class,
          MeanCommand.class,
          ProjectCommand.class,
          ReportCommand.class,
          ExportCommand.class);

  private Main() {}

  /** Runs a command, and ends the JVM if it fails. */
  public static void main(String[] args) {
    hushAwsBundle();
    if (List.of(args).equals(List.of("bridge"))) {
      // The Python package starts its JVM so, and should not wait for all commands to be declared.
      Bridge.serve(new BridgeCommands());
      return;
    }
    Charset charset = Charset.defaultCharset();
    int code =
        run(
            new PrintWriter(System.out, true, charset),
            new PrintWriter(System.err, true, charset),
            args);
    // YARN takes any call of exit for a failure.
    if (code != ExitCode.OK) {
      System.exit(code);
    }
  }

  /** Runs a command in this JVM, on its Spark session if it has one, and returns the exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    return run(List.of(), out, err, args);
  }

  static int run(List<Class<?>> moreCommands, PrintWriter out, PrintWriter err, String... args) {
    Secrets secrets = new Secrets();
    for (String name : List.of("AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN")) {
      secrets.learn(Map.of(name, System.getenv().getOrDefault(name, "")));
    }
    secrets.learn(SparkSettings.submitted());
    PrintWriter messages = secrets.hiding(err);
    try {
      Secrets.requireNoneIn(List.of(args));
      List<Class<?>> commands = needed(moreCommands, args);
      CommandLine line = commandLine(commands).setOut(secrets.hiding(out)).setErr(messages);
      ParseResult parsed = parse(line, commandLine(commands), args, secrets);
      if (CommandLine.printHelpIfRequested(parsed)) {
        return ExitCode.OK;
      }
      if (!parsed.hasSubcommand()) {
        line.usage(messages);
        return ExitCode.USAGE;
      }
      return call((JobCommand) parsed.subcommand().commandSpec().userObject(), messages);
    } catch (RuntimeException | LinkageError failure) {
      return report(failure, messages);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** The bundle has a copy of SLF4J, whose first use prints three lines that look like an error. */
  private static void hushAwsBundle() {
    PrintStream err = System.err;
    System.setErr(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8));
    try {
      Class.forName("software.amazon.awssdk.thirdparty.org.slf4j.LoggerFactory")
          .getMethod("getILoggerFactory")
          .invoke(null);
    } catch (ReflectiveOperationException e) {
      // There is no bundle, or it has no such copy.
    } finally {
      System.setErr(err);
    }
  }

  private static int call(JobCommand command, PrintWriter err) {
    try (Interruption interruption = new Interruption(err)) {
      try {
        return command.call();
      } catch (Exception | OutOfMemoryError | LinkageError | FSError failure) {
        // An embedded executor that runs out of memory ends the JVM too.
        boolean echo =
            interruption.isUnderWay()
                && !(ExceptionUtils.getRootCause(failure) instanceof OutOfMemoryError);
        return echo ? ExitCode.SOFTWARE : report(failure, err);
      }
    }
  }

  /**
   * Declaring all commands takes a third of a second, so only the one that is called is declared. A
   * settings file is checked against them all.
   */
  private static List<Class<?>> needed(List<Class<?>> moreCommands, String[] args) {
    List<Class<?>> all = Stream.concat(COMMANDS.stream(), moreCommands.stream()).toList();
    if (args.length == 0 || Stream.of(args).anyMatch(arg -> arg.startsWith("--config"))) {
      return all;
    }
    return all.stream()
        .filter(command -> command.getAnnotation(Command.class).name().equals(args[0]))
        .findFirst()
        .<List<Class<?>>>map(List::of)
        .orElse(all);
  }

  static CommandLine commandLine(List<Class<?>> commands) {
    CommandLine line = new CommandLine(new Main());
    commands.forEach(line::addSubcommand);
    line.getCommandSpec().version("geodesic " + Provenance.version());
    return line.setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
  }

  /** Parses twice: leniently to find the settings file, then with its settings as arguments. */
  private static ParseResult parse(
      CommandLine line, CommandLine lenient, String[] args, Secrets secrets) {
    lenient.getCommandSpec().parser().collectErrors(true);
    lenient.getSubcommands().values().forEach(c -> c.getCommandSpec().parser().collectErrors(true));
    ParseResult given = lenient.parseArgs(args).subcommand();
    if (given != null && !given.unmatched().isEmpty() && !given.isUsageHelpRequested()) {
      // A misspelt option says more than the required one that is missing because of it.
      throw new UnmatchedArgumentException(given.commandSpec().commandLine(), given.unmatched());
    }
    if (given == null || given.isUsageHelpRequested() || !given.hasMatchedOption("--config")) {
      return line.parseArgs(args);
    }
    String file = given.matchedOptionValue("--config", "");
    SettingsFile settings = new SettingsFile(file, line.getSubcommands());
    List<String> all = new ArrayList<>(List.of(args));
    all.addAll(settings.argumentsFor(given));
    secrets.learn(settings.sparkSettings());
    Secrets.requireNoneIn(all);
    try {
      ParseResult parsed = line.parseArgs(all.toArray(String[]::new));
      JobCommand command = (JobCommand) parsed.subcommand().commandSpec().userObject();
      command.common.setSparkSettings(settings.sparkSettings());
      return parsed;
    } catch (ParameterException e) {
      throw new ParameterException(
          e.getCommandLine(), e.getMessage() + " (with the settings of " + file + ")", e);
    }
  }

  static int report(Throwable failure, PrintWriter err) {
    if (failure instanceof ParameterException mistake) {
      err.println("geodesic: " + describe(mistake));
      return ExitCode.USAGE;
    }
    return Failures.report(failure, err);
  }

  private static String describe(ParameterException mistake) {
    String message = String.valueOf(mistake.getMessage()).replaceFirst("\\.?$", ".");
    if (mistake instanceof UnmatchedArgumentException unmatched) {
      boolean topLevel = mistake.getCommandLine().getParent() == null;
      if (topLevel && !unmatched.isUnknownOption()) {
        message = "Unknown command '" + unmatched.getUnmatched().get(0) + "'.";
      }
      if (!unmatched.getSuggestions().isEmpty()) {
        message += " Did you mean " + String.join(" or ", unmatched.getSuggestions()) + "?";
      }
    }
    String command = mistake.getCommandLine().getCommandSpec().qualifiedName();
    return message + " See `" + command + " --help`.";
  }
}
