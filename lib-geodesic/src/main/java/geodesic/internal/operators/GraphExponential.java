package geodesic.internal.operators;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.internal.solve.SampleSupport;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The exponential map on rough data. There, geodesics with the same start separate wherever they
 * leave the data's edge, so a first step does not determine one. Instead a velocity v determines a
 * geodesic by its length and its mean direction, which is that of its chord. The shot is the
 * geodesic from the start whose length times its mean direction comes nearest to v. Where the data
 * ends in that direction, the shot's end slides along the edge.
 */
final class GraphExponential {
  /** The usual ratio of a relaxed path's length to its route's, in a model of format 2. */
  private static final double NARROW_SHORTENING = 0.85;

  /** In later models, that ratio is measured on so many pairs of samples. */
  private static final int TRIAL_PAIRS = 15;

  /** A path may be shorter than that ratio predicts, by up to this factor. */
  private static final double UNUSUAL = 1.7;

  /** The most steps that correct a sliding shot's length. Each solves a geodesic. */
  private static final int SECANT_STEPS = 4;

  /** A shot whose error is under this share of the velocity is not corrected further. */
  private static final double CLOSE = 1e-3;

  /**
   * Along a ray through thick data, the length of the geodesic jumps by about this share wherever
   * its route changes. A shot that need not slide may be so much longer or shorter than its
   * velocity.
   */
  private static final double JUMP = 0.2;

  /**
   * A sample can guide a shot if the length that its route predicts is within this factor of the
   * velocity's.
   */
  private static final double GUIDING = 1.4;

  /** A shot counts as long from so many sample spacings on. */
  private static final double LONG = 2;

  /** How far outside the support a long shot may end, in radii of the widest ball. */
  private static final double LEEWAY = 0.25;

  /**
   * The balls in which a sliding shot tries to end. The first shows how much relaxing shortens a
   * route, which guides the choice of the next.
   */
  private static final int BALLS_TRIED = 2;

  private final GeodesicSolver solver;
  private final GraphRouter router;
  private final SampleSupport support;

  /**
   * The expected ratio of a path's length to its route's, until a shot's first geodesic gives a
   * better one.
   */
  private final double usualShortening;

  /**
   * A candidate for a shot.
   *
   * @param end in normalised coordinates
   * @param cosine of the angle between its chord and the velocity
   * @param error the distance from the velocity to its length times its mean direction, as a share
   *     of the velocity
   */
  record TrialShot(Geodesic path, float[] end, double cosine, double error) {}

  GraphExponential(
      GeodesicSolver solver, GraphRouter router, SampleSupport support, boolean isSteered) {
    this.solver = solver;
    this.router = router;
    this.support = support;
    usualShortening = isSteered ? measureShortening() : NARROW_SHORTENING;
  }

  private double measureShortening() {
    double[][] ends =
        new SplittableRandom(0)
            .ints(2 * TRIAL_PAIRS, 0, support.samples().length)
            .mapToObj(i -> inUserUnits(support.samples()[i]))
            .toArray(double[][]::new);
    Endpoint[] located = router.recall(ends);
    List<Geodesic> paths =
        solver.solve(
            Arrays.copyOf(ends, TRIAL_PAIRS), Arrays.copyOfRange(ends, TRIAL_PAIRS, ends.length));
    double[] shares =
        IntStream.range(0, TRIAL_PAIRS)
            .filter(i -> paths.get(i).status() == Status.CONVERGED && paths.get(i).length() > 0)
            .mapToDouble(
                i ->
                    paths.get(i).length()
                        / router.route(located[i], located[TRIAL_PAIRS + i]).distance())
            .toArray();
    return shares.length == 0 ? NARROW_SHORTENING : Scalars.quantile(shares, 0.5);
  }

  private double[] inUserUnits(float[] position) {
    return router.normalisation().exact().toUser(Floats.widened(position));
  }

  /**
   * The best geodesic from a point on the data; null if none has a finite length.
   *
   * @param step the velocity in normalised coordinates, which is not zero
   * @param speed its length under the metric
   */
  @Nullable TrialShot shoot(double[] start, Endpoint from, float[] step, double speed) {
    return new ShotSearch(start, from, step, speed).run();
  }

  private final class ShotSearch {
    private final double[] start;
    private final Endpoint from;
    private final float[] direction;
    private final float reach;
    private final double speed;

    /** A shot may stay as far outside the support as its start is. */
    private final float margin;

    private @Nullable TrialShot best;

    ShotSearch(double[] start, Endpoint from, float[] step, double speed) {
      this.start = start;
      this.from = from;
      this.speed = speed;
      reach = (float) Vectors.norm(Floats.widened(step));
      direction = new float[step.length];
      Floats.combine(direction, 1 / reach, step, 0, step);
      margin = reach < support.widest() ? support.excess(from.position()) : 0;
    }

    @Nullable TrialShot run() {
      attempt(support.nearest(onRay(reach), margin));
      if (isClose()) {
        return best;
      }
      double[] routes = router.distancesFrom(from, longestRoute());
      List<BallAhead> balls = ballsAhead(routes);
      TrialShot free = alongRay(balls);
      if (free != null) {
        return free;
      }
      tryBalls(balls, routes);
      double share = 1;
      for (int step = 0; step < SECANT_STEPS && best != null && !isClose(); step++) {
        TrialShot last = best;
        double stretch = share * (speed * last.cosine / last.path.length() - 1);
        float[] further = new float[direction.length];
        Floats.combine(
            further,
            1,
            last.end,
            (float) stretch * Floats.distance(last.end, from.position()),
            direction);
        if (!(attempt(support.nearest(further, margin)).error < last.error)) {
          share /= 2;
        }
      }
      return best;
    }

    private double longestRoute() {
      return UNUSUAL * speed / usualShortening;
    }

    private boolean isClose() {
      return best != null && best.error <= CLOSE;
    }

    /**
     * The shot that ends on the velocity's ray, if there is data there. The sample nearest to the
     * ray in angle shows how much longer than its chord a geodesic is in this direction. So the end
     * moves continuously with the speed, and every point near that sample is the end of some shot.
     */
    private @Nullable TrialShot alongRay(List<BallAhead> balls) {
      Optional<BallAhead> guide =
          balls.stream()
              .filter(
                  ball ->
                      Math.abs(Math.log(usualShortening * ball.route / speed)) <= Math.log(GUIDING))
              .min(Comparator.comparingDouble(BallAhead::slope));
      if (guide.isEmpty()) {
        return null;
      }
      float[] sample = support.samples()[guide.get().sample];
      TrialShot toGuide = attempt(sample);
      if (toGuide.path.status() != Status.CONVERGED) {
        return null;
      }
      float[] end =
          onRay((float) (Floats.distance(sample, from.position()) * speed / toGuide.path.length()));
      // A long shot is unlikely to end exactly inside a ball, so it may end a little outside.
      boolean isOnData =
          reach > LONG * Math.max(support.widest(), support.spacing(guide.get().sample))
              ? support.excess(end) <= LEEWAY * support.widest()
              : support.excess(end) <= margin;
      if (toGuide.error <= CLOSE || !isOnData) {
        return null;
      }
      TrialShot free = attempt(end);
      return free.error <= JUMP ? free : null;
    }

    private List<BallAhead> ballsAhead(double[] routes) {
      int[] pieces = router.graph().links().pieces();
      float[][] samples = support.samples();
      float origin = Floats.dot(from.position(), direction);
      List<BallAhead> balls = new ArrayList<>();
      for (int i = 0; i < routes.length; i++) {
        if (routes[i] <= longestRoute() && pieces[i] == from.piece()) {
          double along = Floats.dot(samples[i], direction) - origin;
          double across =
              Math.sqrt(
                  Math.max(0, Floats.squaredDistance(samples[i], from.position()) - along * along));
          if (along > 0) {
            balls.add(ball(i, along, across, routes[i]));
          }
        }
      }
      return balls;
    }

    /** Tries the balls whose routes predict the least error. */
    private void tryBalls(List<BallAhead> balls, double[] routes) {
      double shortening = usualShortening;
      for (int round = 0; round < BALLS_TRIED && !balls.isEmpty() && !isClose(); round++) {
        double factor = shortening;
        BallAhead ball =
            Collections.min(
                balls, Comparator.comparingDouble(one -> error(factor * one.route, one.cosine)));
        balls.remove(ball);
        attempt(
            support.inBall(ball.sample, onRay((float) ball.along), support.radius(ball.sample)));
        shortening =
            best == null
                ? factor
                : best.path.length() / router.distance(from, routes, locate(best.end));
      }
    }

    private BallAhead ball(int sample, double along, double across, double route) {
      double offset = Math.min(across, support.radius(sample));
      return new BallAhead(
          sample,
          along,
          across / along,
          along / Math.hypot(along, across - offset),
          route + router.graph().step(offset, sample, sample));
    }

    /** Solves for the geodesic to an end, and keeps it if it is the best. */
    private TrialShot attempt(float[] end) {
      Geodesic path = solver.solve(start, inUserUnits(end));
      float[] chord = new float[end.length];
      Floats.combine(chord, 1, end, -1, from.position());
      double cosine =
          Vectors.dot(Floats.widened(chord), Floats.widened(direction))
              / Vectors.norm(Floats.widened(chord))
              / Vectors.norm(Floats.widened(direction));
      double error = path.status() == Status.CONVERGED ? error(path.length(), cosine) : Double.NaN;
      TrialShot trial = new TrialShot(path, end, cosine, error);
      if (Double.isFinite(error) && (best == null || error < best.error)) {
        best = trial;
      }
      return trial;
    }

    /** A candidate's error, by the law of cosines. */
    private double error(double length, double cosine) {
      double share = length / speed;
      return Math.sqrt(Math.max(0, 1 + share * share - 2 * share * cosine));
    }

    private float[] onRay(float distance) {
      float[] position = new float[direction.length];
      Floats.combine(position, 1, from.position(), distance, direction);
      return position;
    }

    private Endpoint locate(float[] position) {
      return router.recall(new double[][] {inUserUnits(position)})[0];
    }
  }

  /**
   * A sample's ball, seen from the start.
   *
   * @param along how far ahead the sample is
   * @param slope the tangent of its angle from the velocity
   * @param cosine of the angle to the ball's point that is nearest to the ray
   * @param route the length of the route to that point
   */
  private record BallAhead(int sample, double along, double slope, double cosine, double route) {}
}
