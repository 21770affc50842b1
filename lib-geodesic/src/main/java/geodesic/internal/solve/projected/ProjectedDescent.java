package geodesic.internal.solve.projected;

import geodesic.internal.energy.FixedEnds;
import geodesic.internal.energy.FullGradientEnergy;
import geodesic.internal.energy.Lbfgs;
import geodesic.internal.energy.PathEnergy;
import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.tangent.Residuals;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;
import geodesic.solver.SolverOptions;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/**
 * Shortens a path on a manifold of any dimension that has a projection. It takes Gauss-Newton steps
 * in the tangent spaces, corrected by L-BFGS, and retracts each onto the manifold.
 */
final class ProjectedDescent implements PathMinimiser {
  /**
   * Factoring a block of the Hessian takes cubic time. Above this size, the Euclidean Hessian is
   * used instead.
   */
  private static final int LARGEST_BLOCK = 48;

  /** Along the manifold, this many times the usual residual is still the network's noise. */
  private static final double SLACK_RESIDUALS = 3;

  /** A learned projection is repeated at most so often, since it need not reach a fixed point. */
  private static final int MOST_PROJECTIONS = 8;

  /**
   * A start is projected to within this share of the resolution. That is enough, since each step
   * retracts it again.
   */
  private static final double START_PRECISION = 0.1;

  /**
   * A retraction is accurate to this share of the resolution, so that it does not disturb the line
   * search.
   */
  private static final double STEP_PRECISION = 1e-5;

  /** L-BFGS underestimates the remaining decrease, so it goes on to this share of the tolerance. */
  private static final double GAIN_MARGIN = 0.1;

  /**
   * The most that a coordinate changes in one step, in units of the resolution. After a longer step
   * the projection could land on another part of the manifold.
   */
  private static final double LONGEST_STEP = 8;

  private final Manifold manifold;
  private final FullGradientEnergy pathEnergy;
  private final SolverOptions options;
  private final int rank;
  private final double[][] firstProbes;

  /** A learned residual has a part along the manifold. Beyond this length it marks an edge. */
  private final double slack;

  private record ProjectedPath(
      double[] point,
      double value,
      double[] gradient,
      double[][][] tangents,
      UnaryOperator<double[]> inverse)
      implements Lbfgs.Iterate {
    @Override
    public double[] precondition(double[] vector) {
      return inverse.apply(vector);
    }
  }

  ProjectedDescent(ModelContents contents, FullGradientEnergy pathEnergy, SolverOptions options) {
    manifold = contents.manifold();
    this.pathEnergy = pathEnergy;
    this.options = options;
    rank = contents.calibration().dimension();
    slack =
        Math.min(manifold.resolution(), SLACK_RESIDUALS * contents.calibration().usualResidual());
    SplittableRandom random = new SplittableRandom(0);
    double[][] draws = new double[rank < manifold.dimension() ? rank : 0][];
    Arrays.setAll(draws, i -> Vectors.gaussian(manifold.dimension(), random));
    firstProbes = TangentFrame.orthonormal(draws, rank, manifold.dimension());
  }

  @Override
  public double[] distances(double[][] points) {
    return Arrays.stream(Residuals.of(manifold, points)).mapToDouble(Vectors::norm).toArray();
  }

  @Override
  public double[][] projected(double[][] points) {
    double[][] nodes = points.clone();
    double far = Double.POSITIVE_INFINITY;
    for (int step = 0;
        step < MOST_PROJECTIONS && far > START_PRECISION * manifold.resolution();
        step++) {
      double[][] residuals = Residuals.of(manifold, nodes);
      Arrays.setAll(nodes, k -> Vectors.minus(nodes[k], residuals[k]));
      far = Vectors.maxNorm(Vectors.concatenate(residuals));
    }
    return nodes;
  }

  @Override
  public DiscretePath relaxed(double[][] start) {
    FixedEnds path = new FixedEnds(start[0], start[start.length - 1]);
    double stiffness = pathEnergy.stiffness(start);
    double[][] inner = FixedEnds.inner(start);
    double[][][] probes = new double[inner.length][][];
    Arrays.fill(probes, firstProbes);
    Lbfgs.Minimum<ProjectedPath> result =
        Lbfgs.minimize(
            at(path, inner, tangents(inner, tangents(inner, probes)), stiffness),
            (point, last) -> at(path, path.split(point), last.tangents, stiffness),
            (sample, gain) -> gain <= GAIN_MARGIN * options.tolerance() * sample.value,
            new Lbfgs.Limits(options.maxIterations(), LONGEST_STEP * manifold.resolution(), false));
    double[][] nodes = path.split(result.sample().point);
    return new DiscretePath(
        path.withEnds(nodes),
        Double.isFinite(result.sample().value) ? Vectors.maxNorm(distances(nodes)) : Double.NaN,
        result.steps(),
        result.end() == Lbfgs.Termination.FAILED
            ? DiscretePath.unsettled(options.maxIterations())
            : null);
  }

  /** One step of subspace iteration with the projection's derivative. */
  private double[][][] tangents(double[][] nodes, double[][][] earlier) {
    if (rank == manifold.dimension()) {
      return earlier;
    }
    double[][][] images =
        TangentFrame.images(
            manifold, nodes, earlier, Vectors.zeros(nodes.length, manifold.dimension()));
    for (int k = 0; k < nodes.length; k++) {
      // Where the data's edge removes a direction, an earlier one takes its place.
      double[][] candidates = Arrays.copyOf(images[k], 2 * rank);
      System.arraycopy(earlier[k], 0, candidates, rank, rank);
      images[k] = TangentFrame.orthonormal(candidates, rank, manifold.dimension());
    }
    return images;
  }

  /** Removes each node's residual across the manifold, and along it what exceeds the slack. */
  private void retract(double[][] nodes, double[][][] tangents) {
    double moved = Double.POSITIVE_INFINITY;
    for (int step = 0;
        step < MOST_PROJECTIONS && moved > STEP_PRECISION * manifold.resolution();
        step++) {
      double[][] moves = Residuals.of(manifold, nodes);
      for (int k = 0; k < nodes.length; k++) {
        double[] along = Vectors.coordinates(tangents[k], moves[k]);
        double length = Vectors.norm(along);
        Vectors.addRows(moves[k], length > slack ? -slack / length : -1, along, tangents[k]);
        nodes[k] = Vectors.minus(nodes[k], moves[k]);
      }
      moved = Vectors.maxNorm(Vectors.concatenate(moves));
    }
  }

  private ProjectedPath at(
      FixedEnds path, double[][] inner, double[][][] earlier, double stiffness) {
    retract(inner, earlier);
    double[][][] tangents = tangents(inner, earlier);
    double[][] nodes = path.withEnds(inner);
    double[] point = Vectors.concatenate(inner);
    UnaryOperator<double[]> along = v -> lift(tangents, coordinates(tangents, path.split(v)));
    if (pathEnergy.isEuclidean() || rank > LARGEST_BLOCK) {
      FullGradientEnergy.Evaluated evaluated = pathEnergy.at(nodes);
      return new ProjectedPath(
          point,
          evaluated.energy(),
          along.apply(Vectors.concatenate(evaluated.gradient())),
          tangents,
          v -> along.apply(path.precondition(along.apply(v), stiffness, 0)));
    }
    int[] sizes = new int[inner.length];
    Arrays.fill(sizes, rank);
    PathEnergy.Measured measured = pathEnergy.alongProbes().measure(nodes, tangents, sizes);
    BlockTridiagonal hessian = new BlockTridiagonal(measured.diagonal(), measured.upper());
    return new ProjectedPath(
        point,
        measured.energy(),
        lift(tangents, measured.slopes()),
        tangents,
        v -> lift(tangents, hessian.solve(coordinates(tangents, path.split(v)))));
  }

  private static double[][] coordinates(double[][][] tangents, double[][] vectors) {
    double[][] coordinates = new double[vectors.length][];
    Arrays.setAll(coordinates, k -> Vectors.coordinates(tangents[k], vectors[k]));
    return coordinates;
  }

  private double[] lift(double[][][] tangents, double[][] coordinates) {
    double[][] vectors = Vectors.zeros(tangents.length, manifold.dimension());
    for (int k = 0; k < vectors.length; k++) {
      Vectors.addRows(vectors[k], 1, coordinates[k], tangents[k]);
    }
    return Vectors.concatenate(vectors);
  }
}
