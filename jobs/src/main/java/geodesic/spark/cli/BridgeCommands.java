package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.python.Bridge;
import geodesic.spark.internal.training.Quality;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The command line as the Python package uses it. Spark starts with the first whole command. */
final class BridgeCommands implements Bridge.Commands {
  private final CommonFlags session = new CommonFlags();

  @Command(name = "geodesic train")
  static final class TrainArguments {
    @Option(names = "--quality")
    Quality quality = Quality.DEFAULT;

    @Option(names = "--seed")
    long seed;

    @Mixin TrainFlags flags = new TrainFlags();
  }

  @Command(name = "geodesic solve")
  static final class SolveArguments {
    @Mixin SolveFlags flags = new SolveFlags();
  }

  @Override
  public int run(PrintWriter output, String... arguments) {
    // A command leaves a session running if it did not start it, so later commands reuse this one.
    var unused = session.spark();
    return Main.run(output, output, arguments);
  }

  @Override
  public TrainOptions training(List<String> arguments) {
    TrainArguments parsed = parse(new TrainArguments(), arguments);
    return parsed.flags.options(parsed.quality, parsed.seed);
  }

  @Override
  public SolverOptions solving(List<String> arguments) {
    return parse(new SolveArguments(), arguments).flags.options();
  }

  private static <T> T parse(T options, List<String> arguments) {
    new CommandLine(options)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .parseArgs(arguments.toArray(String[]::new));
    return options;
  }

  @Override
  public int report(Throwable failure, PrintWriter output) {
    return Main.report(failure, output);
  }
}
