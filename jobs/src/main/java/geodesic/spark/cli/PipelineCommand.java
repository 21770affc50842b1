package geodesic.spark.cli;

import picocli.CommandLine.Mixin;

/** The options that {@code run}, {@code demo} and {@code example} share. */
abstract class PipelineCommand extends JobCommand {
  @Mixin TrainFlags trainFlags;
  @Mixin SolveFlags solveFlags;
  @Mixin AutoencoderSizeFlags sizeFlags;
}
