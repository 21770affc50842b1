package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.Algorithm;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that solved paths and shots share. */
final class PathFlags {
  @Option(
      names = "--segments",
      paramLabel = "K",
      description = "Segments in a path. Default: the model's, 16 unless the data winds.")
  private @Nullable Integer segments;

  @Option(
      names = "--constraint",
      paramLabel = "WHERE",
      description =
          "ridge: along the middle of thick data. support: anywhere in it. Default: ridge.")
  Constraint constraint = Constraint.RIDGE;

  @Option(
      names = "--pull",
      paramLabel = "P",
      description =
          "On rough data: from 0 for nearly straight paths, to 1 for paths along the densest"
              + " places. Default: 0.5.")
  private @Nullable Double pull;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      description = "default, or paper for the paper's method as published.")
  Algorithm algorithm = Algorithm.DEFAULT;

  SolverOptions applyTo(SolverOptions others) {
    SolverOptions options = others.withConstraint(constraint).withAlgorithm(algorithm);
    if (pull != null && (constraint != Constraint.RIDGE || algorithm != Algorithm.DEFAULT)) {
      throw new BadInputException(
          "--pull goes with neither --constraint support nor --solver paper.");
    }
    options = pull == null ? options : options.withPull(pull);
    return segments == null ? options : options.withSegments(segments);
  }
}
