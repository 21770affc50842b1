package geodesic.spark.cli;

import geodesic.spark.internal.python.Bridge;
import picocli.CommandLine.Command;

@Command(
    name = "bridge",
    hidden = true,
    description = "Run the commands of the Python package. Internal.")
final class BridgeCommand extends JobCommand {
  @Override
  void run() {
    // The commands join this session, and so leave it running.
    spark();
    Bridge.serve(Main::run);
  }
}
