package geodesic.spark.internal.jobs.augment;

import geodesic.BadInputException;
import geodesic.calculus.Calculus;
import geodesic.calculus.Shot;
import geodesic.internal.embedding.SampleVectors;
import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Vectors;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import geodesic.spark.internal.jobs.augment.ClassMap.Membership;
import geodesic.spark.internal.jobs.table.PointSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes samples by their numbers. Each has its own random seed, and draws pairs until one
 * converges, so that it does not depend on the other samples. Safe for many threads.
 */
public final class Sampler {
  /** After this many failed pairs, a sample also draws its class and its t again. */
  static final int OWN_DRAWS = 50;

  /** After this many failed pairs, the job fails. */
  private static final int MOST_DRAWS = 400;

  /** The step in t of the finite difference that gives the velocity at the end of a path. */
  private static final double LAST_STEP = 1e-3;

  private final Pairing pairing;
  private final AugmentOptions options;
  private final ManifoldModel model;
  private final GeodesicSolver solver;
  private final @Nullable Calculus calculus;

  /**
   * One sample.
   *
   * @param source the index of one end among the points
   * @param labelled the index of the end whose label it has
   * @param isStraight whether it lies on the straight line between its ends
   * @param confidence towards an unlabelled point, how clearly it belongs to its class; else 1
   * @param draws the pairs that were tried
   */
  public record Sample(
      long n,
      int source,
      int target,
      int labelled,
      double t,
      double[] z,
      boolean isStraight,
      double confidence,
      int draws) {}

  /**
   * A sampler for the pairs of a pairing.
   *
   * @param calculus shoots beyond the target; null unless that is wanted
   */
  Sampler(
      Pairing pairing,
      AugmentOptions options,
      ManifoldModel model,
      GeodesicSolver solver,
      @Nullable Calculus calculus) {
    this.pairing = pairing;
    this.options = options;
    this.model = model;
    this.solver = solver;
    this.calculus = calculus;
  }

  /** A sampler that needs no Spark, and does not extrapolate. */
  public static Sampler of(
      PointSet points,
      AugmentOptions options,
      ManifoldModel model,
      SampleVectors vectors,
      GeodesicSolver solver) {
    return new Sampler(
        new Pairing(
            points,
            ClassSizes.of(points, options).quotas(options),
            0,
            options,
            model,
            options.pairing() == Between.UNLABELLED ? new Spreading(vectors, null) : null),
        options,
        model,
        solver,
        null);
  }

  /** The samples from one number up to another. */
  public List<Sample> samples(long from, long to) {
    List<Draft> drafts = LongStream.range(from, to).mapToObj(Draft::new).toList();
    List<Draft> open = drafts;
    while (!open.isEmpty()) {
      attempt(open);
      open = open.stream().filter(draft -> draft.z.length == 0).toList();
    }
    return drafts.stream().map(Draft::sample).toList();
  }

  private boolean spreadsLabels() {
    return options.pairing() == Between.UNLABELLED;
  }

  /** Whether a path that runs through another class gives way to the straight line. */
  private boolean avoidsOtherClasses() {
    return avoidsOtherClasses(options, model);
  }

  /** On rough data, the path between two points of a rare class mostly runs through common ones. */
  static boolean avoidsOtherClasses(AugmentOptions options, ManifoldModel model) {
    return options.balance()
        && options.extrapolation() == 0
        && model.contents().hasRoughSamples()
        && options.staysInClass();
  }

  private void attempt(List<Draft> all) {
    all.forEach(Draft::draw);
    all.stream().filter(draft -> draft.isStraight).forEach(Draft::takeStraightLine);
    List<Draft> drafts = all.stream().filter(draft -> !draft.isStraight).toList();
    List<Geodesic> paths =
        solver.solve(
            pairing.points.at(drafts.stream().mapToInt(draft -> draft.source).toArray()),
            pairing.points.at(drafts.stream().mapToInt(draft -> draft.target).toArray()));
    List<Draft> beyond = new ArrayList<>();
    List<double[]> velocities = new ArrayList<>();
    for (int i = 0; i < drafts.size(); i++) {
      Draft draft = drafts.get(i);
      Geodesic path = paths.get(i);
      if (path.status() != Status.CONVERGED || path.length() == 0) {
        draft.trouble = Objects.requireNonNullElse(path.message(), "the two points are the same");
      } else if (draft.t <= 1) {
        draft.z = path.at(draft.t);
      } else {
        double[] velocity = Vectors.minus(path.at(1), path.at(1 - LAST_STEP));
        Vectors.scale(velocity, (draft.t - 1) / LAST_STEP);
        beyond.add(draft);
        velocities.add(velocity);
      }
      if (avoidsOtherClasses() && (path.status() == Status.UNREACHABLE || isInOtherClass(draft))) {
        draft.takeStraightLine();
      }
    }
    if (calculus != null) {
      shoot(calculus, beyond, velocities);
    }
    if (spreadsLabels()) {
      checkClasses(drafts.stream().filter(draft -> draft.z.length > 0).toList());
    }
  }

  private boolean isInOtherClass(Draft draft) {
    return draft.z.length > 0 && pairing.map(model).byStraightLine(draft.z) != draft.ownClass;
  }

  private void shoot(Calculus shooter, List<Draft> drafts, List<double[]> velocities) {
    double[][] starts =
        pairing.points.at(drafts.stream().mapToInt(draft -> draft.target).toArray());
    Iterator<Shot> shots = shooter.shoot(starts, velocities.toArray(double[][]::new)).iterator();
    for (Draft draft : drafts) {
      Shot shot = shots.next();
      draft.trouble = String.valueOf(shot.message());
      draft.z = shot.status() == Status.CONVERGED ? shot.end() : draft.z;
    }
  }

  /** A path to a point of a class may still cross another class on its way. */
  private void checkClasses(List<Draft> drafts) {
    Iterator<@Nullable Membership> found =
        pairing
            .map(model)
            .byEvidence(drafts.stream().map(draft -> draft.z).toArray(double[][]::new))
            .iterator();
    for (Draft draft : drafts) {
      Membership member = found.next();
      if (member != null && member.label() == draft.ownClass) {
        draft.confidence = member.confidence();
      } else {
        draft.z = new double[0];
        draft.trouble = "the sample lies in another class";
      }
    }
  }

  /** One sample in the making. */
  private final class Draft {
    private final long n;
    private final SplittableRandom random;
    private int draws;
    private double t;
    private int ownClass;
    private int own;
    private int source;
    private int target;
    private boolean isStraight;
    private double confidence = 1;
    private double[] z = new double[0];
    private String trouble = "";

    Draft(long n) {
      this.n = n;
      random = new SplittableRandom(Hashes.mix(options.seed(), n));
    }

    void draw() {
      if (draws == MOST_DRAWS) {
        throw new BadInputException(
            "None of %d pairs in a row gave a sample. For the last, %s. Do the points belong to this model?"
                .formatted(draws, trouble));
      }
      if (draws == 0 || draws >= OWN_DRAWS) {
        double share = options.shares().draw(random);
        t = calculus == null ? share : 1 + options.extrapolation() * share;
      }
      ownClass = draws < OWN_DRAWS ? pairing.classOf(n) : pairing.anyClass(random);
      Pairing.Ends ends = draws == 0 ? pairing.first(n, random) : pairing.draw(ownClass, random);
      // The end that the sample is nearer to gives it its label, unless that end has none.
      boolean ownIsSource = t <= 0.5 || spreadsLabels();
      own = ends.own();
      source = ownIsSource ? own : ends.partner();
      target = ownIsSource ? ends.partner() : own;
      isStraight = ends.isStraight();
      draws++;
    }

    void takeStraightLine() {
      double[] from = pairing.points.points()[source];
      double[] to = pairing.points.points()[target];
      isStraight = true;
      trouble = "the two points are the same";
      z = Arrays.equals(from, to) ? new double[0] : Vectors.between(from, to, t);
    }

    Sample sample() {
      return new Sample(n, source, target, own, t, z, isStraight, confidence, draws);
    }
  }
}
