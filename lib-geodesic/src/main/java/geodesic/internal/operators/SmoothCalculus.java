package geodesic.internal.operators;

import geodesic.BadInputException;
import geodesic.calculus.Logarithm;
import geodesic.calculus.Projection;
import geodesic.calculus.Shot;
import geodesic.calculus.Transport;
import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.shells.ShellSpace;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Constraint;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The operators on a manifold that has tangent spaces, one batch of requests at a time. Each
 * projects its points first. {@link GraphCalculus} has the operators for rough data.
 */
public final class SmoothCalculus {
  private final ManifoldModel model;
  private final Metric metric;
  private final SolverOptions options;
  private final DataSupport support;
  private final MetricTensor metricTensor;

  /** Projects under the constraint that the user asked for. */
  private final Projector asked;

  /** Projects under the constraint that the other operators can work with. */
  private final Projector projector;

  private final ExponentialMap exponential;
  private final SchildsLadder ladder;
  private final boolean isShellSpace;
  private @Nullable GeodesicSolver solver;

  public SmoothCalculus(ManifoldModel model, Metric metric, SolverOptions options) {
    ModelContents contents = model.contents();
    int segments = options.segmentsOr(contents.segments());
    this.model = model;
    this.metric = metric;
    support = new DataSupport(contents);
    SolverOptions fitted =
        support.hasRidge() ? options : options.withConstraint(Constraint.SUPPORT);
    // Fewer segments than the minimum would make the first step too long to give a path's initial
    // direction.
    this.options =
        segments < ModelContents.FEWEST_SEGMENTS
            ? fitted.withSegments(contents.segments())
            : fitted;
    DifferenceStep differenceStep =
        DifferenceStep.of(
            GuardedMetric.of(metric),
            contents.normalisation(),
            support.sigma,
            contents.graph().points());
    metricTensor =
        new MetricTensor(metric, contents.normalisation(), support.sigma, differenceStep, true);
    asked = new Projector(support, options.constraint());
    projector = new Projector(support, fitted.constraint());
    exponential = new ExponentialMap(support, metricTensor, segments);
    ladder = new SchildsLadder(support, metricTensor);
    isShellSpace = ShellSpace.of(model, metric) != null;
  }

  public List<Projection> project(double[][] points) {
    return Arrays.stream(asked.projections(points, true)).map(SmoothCalculus::projection).toList();
  }

  private static Projection projection(ProjectedPoint projected) {
    String message = projected.message("the point");
    if (projected.space().rank() == 0) {
      return new Projection(projected.status(), new double[0], Double.NaN, 0, message);
    }
    double[] place = projected.place();
    double distance = Vectors.distance(projected.point(), place);
    return new Projection(projected.status(), place, distance, projected.space().rank(), message);
  }

  public List<Shot> shoot(double[][] points, double[][] velocities) {
    return exponential.shoot(measuredProjections(points), velocities);
  }

  /** The exponential map by the paper's equation (12). */
  public List<Shot> shootAsPublished(double[][] points, double[][] velocities) {
    return new PaperExponential(
            support, metricTensor.oneWay(), exponential.segments(), options.firstPenalty())
        .shoot(projections(points), velocities);
  }

  public List<Shot> extend(double[][] firsts, double[][] seconds) {
    return exponential.extend(measuredProjections(firsts), measuredProjections(seconds));
  }

  public List<Logarithm> log(double[][] sources, double[][] targets) {
    return ShootingLogarithm.logarithms(
        exponential, geodesics(measuredProjections(sources), projections(targets)));
  }

  public List<Transport> transport(double[][] sources, double[][] targets, double[][] velocities) {
    return ladder.transport(
        geodesics(measuredProjections(sources), measuredProjections(targets)), velocities);
  }

  public List<Shot> analogy(double[][] a, double[][] b, double[][] c) {
    return new Analogies(exponential, ladder, solver())
        .solve(measuredProjections(a), projections(b), measuredProjections(c));
  }

  public List<Double> curvature(double[][] points, double[][] firsts, double[][] seconds) {
    return Arrays.stream(
            new Holonomy(ladder).curvatures(measuredProjections(points), firsts, seconds))
        .boxed()
        .toList();
  }

  /** The steps of a search for means. On rough data they use its operators. */
  public FrechetMeans means(@Nullable GraphCalculus rough) {
    return new FrechetMeans(this, support, metricTensor, rough);
  }

  /** The solver, which is made on first use since shots and projections need no routes. */
  private synchronized GeodesicSolver solver() {
    if (solver == null) {
      solver = new GeodesicSolver(model, metric, options);
    }
    return solver;
  }

  ConnectingGeodesic[] geodesics(ProjectedPoint[] sources, ProjectedPoint[] targets) {
    return ConnectingGeodesic.between(solver(), sources, targets);
  }

  /** The projections of the points that are near the data. */
  ProjectedPoint[] projections(double[][] points) {
    if (isShellSpace) {
      throw new BadInputException(
          "Without a manifold, the shells metric serves for paths, shots, logarithms and the means"
              + " of groups that fit one task. For the other operators, train a model.");
    }
    return projector.projections(points, false);
  }

  /** The same, with the metric measured in each tangent space. */
  ProjectedPoint[] measuredProjections(double[][] points) {
    ProjectedPoint[] projections = projections(points);
    metricTensor.measure(
        Arrays.stream(projections)
            .filter(ProjectedPoint::isUsable)
            .map(ProjectedPoint::space)
            .toList());
    return projections;
  }
}
