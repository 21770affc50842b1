package geodesic.spark.cli;

import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderStep;
import geodesic.spark.internal.jobs.encode.EncodeStep;
import geodesic.spark.internal.report.ReportBuilder;
import java.util.List;
import picocli.CommandLine.Mixin;

/** A pipeline that may begin with an autoencoder and with encoding. Finished parts are kept. */
abstract class EncodingPipeline extends PipelineCommand {
  @Mixin AutoencoderSizeFlags sizeFlags;

  private List<String> warnings = List.of();

  /** An autoencoder, and the codes of the rows that it was trained on. */
  record Encoded(AutoencoderModel model, PointTable points) {}

  /** Writes {@code autoencoder} and {@code points} into a folder that is taken. */
  final Encoded trainAndEncode(AutoencoderStep step, PointTable rows, OutputFolder folder) {
    OutputFolder part = child(folder, AutoencoderModel.FOLDER);
    if (isToDo(part)) {
      step.write(part, optionsInForce(), feedback()).summary(part).forEach(out()::println);
    }
    warnings = AutoencoderStep.warnings(hadoop(), part.path());
    EncodeStep encoding = EncodeStep.open(hadoop(), EncodeOptions.of(part.path()));
    return new Encoded(
        AutoencoderModel.load(hadoop(), part.path()),
        encode(encoding.check(rows, feedback()), folder));
  }

  /** Writes {@code points} into a folder that is taken, and opens them. */
  final PointTable encode(EncodeStep.Checked step, OutputFolder folder) {
    OutputFolder part = child(folder, "points");
    if (isToDo(part)) {
      int dimension = step.write(part, optionsInForce(), seed()).dimension();
      out().println("Encoded the input to " + dimension + " dimensions: " + part);
    }
    return PointTable.read(spark(), part.path(), InputOptions.defaults());
  }

  @Override
  void illustrate(ReportBuilder report, OutputFolder folder) {
    warnings.forEach(warning -> report.remark("Autoencoder: " + warning));
  }
}
