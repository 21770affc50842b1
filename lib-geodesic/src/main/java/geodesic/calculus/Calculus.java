package geodesic.calculus;

import geodesic.BadInputException;
import geodesic.internal.energy.Grain;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.shells.ShellCalculus;
import geodesic.internal.shells.ShellSpace;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Algorithm;
import geodesic.solver.Constraint;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The operators of Riemannian geometry on a manifold under a metric.
 *
 * <p>Each takes a batch of requests, as arrays with one row for each, and returns their results in
 * order. Points and vectors are in the user's units. A point that lies a little off the manifold
 * stands for its projection. No request's trouble throws: it gets a {@link Status}. Arrays of
 * unequal length, or a row with another dimension than the model's, throw {@link
 * BadInputException}. Make one and share it; it is safe for many threads.
 */
public final class Calculus {
  /** Requests that are worked on together. */
  static final int BATCH = 252;

  private final ManifoldModel model;
  private final Metric metric;
  private final SolverOptions options;
  private final Terrain terrain;
  private final Gauge gauge;
  private final Projector asked;
  private final Projector projector;
  private final Shooter shooter;
  private final Ladder ladder;
  private final @Nullable ShellCalculus shells;
  private final @Nullable GraphCalculus rough;
  private @Nullable GeodesicSolver solver;

  /** The calculus of the Euclidean metric, with the default options. */
  public Calculus(ManifoldModel model) {
    this(model, Metric.euclidean(), SolverOptions.defaults());
  }

  /**
   * The calculus of any metric.
   *
   * @param options the number of segments in a shot, and how geodesics are solved. In data so thick
   *     that it has no clear dimension, all but {@link #project} take the constraint to be {@link
   *     Constraint#SUPPORT}.
   * @throws BadInputException if the manifold is given only by a distance function
   */
  public Calculus(ManifoldModel model, Metric metric, SolverOptions options) {
    if (metric.equals(Metric.diffusion())) {
      throw new BadInputException(
          "The diffusion metric measures routes between points, and has no lengths for velocities."
              + " Use it for paths and distances, and another metric for this operator.");
    }
    ModelContents contents = model.contents();
    int segments = options.segmentsOr(contents.segments());
    this.model = model;
    this.metric = metric;
    terrain = new Terrain(contents);
    SolverOptions fitted =
        terrain.hasRidge() ? options : options.withConstraint(Constraint.SUPPORT);
    // Few segments are only for show: a first step that long would not give the direction.
    this.options =
        segments < ModelContents.FEWEST_SEGMENTS
            ? fitted.withSegments(contents.segments())
            : fitted;
    Grain grain =
        Grain.of(
            GuardedMetric.of(metric),
            contents.normalisation(),
            terrain.sigma,
            contents.graph().points());
    gauge = new Gauge(metric, contents.normalisation(), terrain.sigma, grain, true);
    asked = new Projector(terrain, options.constraint());
    projector = new Projector(terrain, fitted.constraint());
    shooter = new Shooter(terrain, gauge, segments);
    ladder = new Ladder(terrain, gauge);
    rough =
        contents.hasRoughSamples() && options.algorithm() != Algorithm.PAPER
            ? new GraphCalculus(model, metric, options)
            : null;
    ShellSpace space = ShellSpace.of(model, metric);
    shells =
        space == null
            ? null
            : new ShellCalculus(
                space, segments, options.solvedSegments(segments), options.maxIterations());
  }

  /** Each point's projection, its distance from the manifold, and the dimension there. */
  public List<Projection> project(double[][] points) {
    return inBatches(
        batch -> Arrays.stream(asked.feet(batch[0], true)).map(Calculus::projection).toList(),
        new double[][][] {points});
  }

  private static Projection projection(Foot foot) {
    String message = foot.message("the point");
    if (foot.site().rank() == 0) {
      return new Projection(foot.status(), new double[0], Double.NaN, 0, message);
    }
    double[] place = foot.place();
    double distance = Vectors.distance(foot.point(), place);
    return new Projection(foot.status(), place, distance, foot.site().rank(), message);
  }

  /**
   * The exponential map: the geodesic that leaves each point with a velocity, for one unit of time.
   * The velocity's part across the manifold is removed; the path is as long as the rest.
   *
   * <p>On rough data a velocity gives the geodesic's mean direction, not its first, and the shot
   * slides along the data's edge.
   *
   * <p>Under {@link Algorithm#PAPER} it is the paper's penalty form, with the first penalty as mu.
   */
  public List<Shot> shoot(double[][] points, double[][] velocities) {
    if (shells != null) {
      return oneByOne(shells::shoot, points, velocities);
    }
    if (options.algorithm() != Algorithm.PAPER) {
      return shootByDefault(points, velocities);
    }
    PenaltyShooter paper =
        new PenaltyShooter(terrain, gauge.oneWay(), shooter.segments(), options.firstPenalty());
    return inBatches(batch -> paper.shoot(feet(batch[0]), batch[1]), points, velocities);
  }

  List<Shot> shootByDefault(double[][] points, double[][] velocities) {
    if (rough != null) {
      return oneByOne(rough::shoot, points, velocities);
    }
    return inBatches(batch -> shooter.shoot(measuredFeet(batch[0]), batch[1]), points, velocities);
  }

  /**
   * The discrete geodesic of K segments whose first two nodes are given. From the first step of a
   * solved path it reproduces that path. The step is never divided, so it should be short.
   */
  public List<Shot> extend(double[][] firsts, double[][] seconds) {
    if (shells != null) {
      return oneByOne(shells::extend, firsts, seconds);
    }
    return inBatches(
        batch -> shooter.extend(measuredFeet(batch[0]), measuredFeet(batch[1])), firsts, seconds);
  }

  /**
   * The logarithm, which is the inverse of {@link #shoot}: the velocity at each source that leads
   * to its target on a shortest path. Where several paths are shortest, it is one of them.
   */
  public List<Logarithm> log(double[][] sources, double[][] targets) {
    if (shells != null) {
      return oneByOne(shells::log, sources, targets);
    }
    if (rough != null) {
      return oneByOne(rough::log, sources, targets);
    }
    return inBatches(
        batch -> Aiming.logarithms(shooter, courses(measuredFeet(batch[0]), feet(batch[1]))),
        sources,
        targets);
  }

  /** Parallel transport of a velocity at each source, along the shortest path to its target. */
  public List<Transport> transport(double[][] sources, double[][] targets, double[][] velocities) {
    GraphCalculus graph = rough;
    if (graph != null) {
      return oneByOne(row -> graph.transport(row[0], row[1], row[2]), sources, targets, velocities);
    }
    return inBatches(
        batch ->
            ladder.transport(courses(measuredFeet(batch[0]), measuredFeet(batch[1])), batch[2]),
        sources,
        targets,
        velocities);
  }

  /**
   * Solves "b is to a as ? is to c": the logarithm from a to b is transported to c, and shot from
   * there. The answer is the shot's {@linkplain Shot#end end}.
   */
  public List<Shot> analogy(double[][] a, double[][] b, double[][] c) {
    GraphCalculus graph = rough;
    if (graph != null) {
      return oneByOne(row -> graph.analogy(row[0], row[1], row[2]), a, b, c);
    }
    return inBatches(
        batch ->
            new Analogies(shooter, ladder, solver())
                .solve(measuredFeet(batch[0]), feet(batch[1]), measuredFeet(batch[2])),
        a,
        b,
        c);
  }

  /**
   * The Fréchet mean of each group of points. The search descends from the member nearest to the
   * straight-line mean, so for a group that wraps around the manifold the minimum may be local.
   */
  public List<Mean> mean(List<double[][]> groups) {
    Function<double[][], Mean> ofGroup =
        shells != null ? shells::mean : rough != null ? rough::mean : null;
    if (ofGroup != null) {
      groups.forEach(group -> inBatches(batch -> List.of(), new double[][][] {group}));
      return groups.stream().map(ofGroup).toList();
    }
    return averaging().means(groups);
  }

  /**
   * The sectional curvature at each point, in the plane of two vectors: 1 / r^2 on a sphere of
   * radius r. It is NaN if the point is not on the data, or if the vectors' parts along the
   * manifold span no plane. On a trained model it is an average over a few sigma.
   */
  public double[] curvature(double[][] points, double[][] firsts, double[][] seconds) {
    Holonomy holonomy = new Holonomy(ladder);
    List<Double> curvatures =
        inBatches(
            batch ->
                Arrays.stream(holonomy.curvatures(measuredFeet(batch[0]), batch[1], batch[2]))
                    .boxed()
                    .toList(),
            points,
            firsts,
            seconds);
    return curvatures.stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Internal: may change in any release. */
  public Averaging averaging() {
    return new Averaging(this, terrain, gauge, rough);
  }

  /** Made on first use, since a shot or a projection needs no routes. */
  synchronized GeodesicSolver solver() {
    if (solver == null) {
      solver = new GeodesicSolver(model, metric, options);
    }
    return solver;
  }

  private Course[] courses(Foot[] sources, Foot[] targets) {
    return Course.between(solver(), sources, targets);
  }

  Foot[] feet(double[][] points) {
    if (shells != null) {
      throw new BadInputException(
          "Without a manifold, the shells metric serves for paths, shots, logarithms and the means"
              + " of groups that fit one task. For the other operators, train a model.");
    }
    return projector.feet(points, false);
  }

  Foot[] measuredFeet(double[][] points) {
    Foot[] feet = feet(points);
    gauge.measure(Arrays.stream(feet).filter(Foot::isUsable).map(Foot::site).toList());
    return feet;
  }

  private <T> List<T> oneByOne(
      BiFunction<double[], double[], T> operator, double[][] firsts, double[][] seconds) {
    return oneByOne(row -> operator.apply(row[0], row[1]), firsts, seconds);
  }

  private <T> List<T> oneByOne(Function<double[][], T> operator, double[][]... columns) {
    return inBatches(
        batch ->
            IntStream.range(0, batch[0].length)
                .mapToObj(
                    i ->
                        operator.apply(
                            Arrays.stream(batch).map(column -> column[i]).toArray(double[][]::new)))
                .toList(),
        columns);
  }

  /** Checks the columns of some requests, and gives them to an operator a batch at a time. */
  <T> List<T> inBatches(Function<double[][][], List<T>> operator, double[][]... columns) {
    int count = columns[0].length;
    for (double[][] column : columns) {
      if (column.length != count) {
        throw new BadInputException(
            "Each request needs one row of each array, but they have %d and %d rows."
                .formatted(count, column.length));
      }
      for (double[] row : column) {
        if (row.length != model.dimension()) {
          throw new BadInputException(
              "A point or vector has %d coordinates, but the model has %d."
                  .formatted(row.length, model.dimension()));
        }
      }
    }
    List<T> results = new ArrayList<>(count);
    for (int first = 0; first < count; first += BATCH) {
      double[][][] batch = new double[columns.length][][];
      for (int c = 0; c < columns.length; c++) {
        batch[c] = Arrays.copyOfRange(columns[c], first, Math.min(count, first + BATCH));
      }
      results.addAll(operator.apply(batch));
    }
    return results;
  }
}
