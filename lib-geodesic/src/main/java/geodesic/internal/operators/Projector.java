package geodesic.internal.operators;

import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.Calibration;
import geodesic.internal.tangent.TangentFrame;
import geodesic.solver.Constraint;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Projects points onto the manifold.
 *
 * <p>The paper's projection is z - zeta(z), by its equation (1). A learned zeta also points along
 * the manifold, towards denser data. So only its part across is subtracted, repeatedly, until none
 * is left. A network is unreliable far from its data, so a far point is approached along the
 * manifold from the nearest landmark.
 */
final class Projector {

  /** A point that still moves after so many Newton steps is reported as not settled. */
  private static final int MOST_ROUNDS = 30;

  /**
   * After so many rounds the estimated dimension is frozen, since in thick data it could keep
   * changing.
   */
  private static final int UNDECIDED_ROUNDS = 8;

  /** Steps of subspace iteration before a frame from random probes is trusted. */
  private static final int WARM_UP = 2;

  /**
   * The steps along the manifold towards a far point, each of at most sigma. They start at the
   * nearest landmark.
   */
  private static final int APPROACH_ROUNDS = 16;

  /**
   * On a network, or once progress stalls, a projection has converged when its move is under so
   * many sigma.
   */
  private static final double SETTLED = 0.01;

  /** The same tolerance on a manifold that is given in code. */
  private static final double EXACT = 1e-8;

  /**
   * A frame has so many more directions than the manifold usually has, so that it shows where the
   * manifold has more.
   */
  private static final int SPARE_PROBES = 2;

  /**
   * Under the support constraint, a direction is a tangent if its singular value is this many times
   * {@link Calibration#THIN}. That is halfway between held and free.
   */
  private static final double THICK = 2;

  /**
   * The lower bound on the residual's slope. Newton's step divides by that slope, which is near
   * zero across thick data.
   */
  private static final double LEAST_SLOPE = 0.4;

  /**
   * A point that ran out of rounds still counts as converged if its last move is within this many
   * times the tolerance.
   */
  private static final double ACCEPTED = 10;

  private record Settled(TangentSpace space, boolean converged) {}

  private final DataSupport support;
  private final boolean isRidge;
  private final int firstRank;

  /**
   * Projects onto the data's ridge, or else only into its support, whose thickness then counts as
   * tangent.
   */
  Projector(DataSupport support, Constraint constraint) {
    this.support = support;
    isRidge = constraint == Constraint.RIDGE;
    Calibration data = support.contents.calibration();
    int usual = isRidge ? data.ridgeRank() : data.supportRank();
    // A full frame needs no warm-up, and so is cheaper than one of half its rank.
    int dimension = support.manifold.dimension();
    firstRank = dimension <= 2 * (usual + SPARE_PROBES) ? dimension : usual + SPARE_PROBES;
  }

  /**
   * The projections of the points that are near the data; with {@code farToo}, of the others as
   * well.
   */
  ProjectedPoint[] projections(double[][] points, boolean farToo) {
    double[][] positions = new double[points.length][];
    ProjectedPoint[] projections = new ProjectedPoint[points.length];
    for (int i = 0; i < points.length; i++) {
      positions[i] = support.normalisation.normalise(points[i]);
      if (!(Vectors.norm(positions[i]) < Normalisation.HORIZON)) {
        positions[i] = new double[positions[i].length];
        projections[i] =
            Vectors.isFinite(points[i])
                ? ProjectedPoint.refused(
                    support.normalisation, points[i], Status.OFF_MANIFOLD, "is too far out")
                : ProjectedPoint.refused(
                    support.normalisation, points[i], Status.INVALID, "is not finite");
      }
    }
    double[][] residuals = support.residuals(positions);
    int[] landmarks = Arrays.stream(positions).mapToInt(support::landmarkNear).toArray();
    List<Integer> near = new ArrayList<>();
    List<Integer> far = new ArrayList<>();
    for (int i = 0; i < points.length; i++) {
      if (projections[i] == null) {
        List<Integer> group = support.isNear(points[i], landmarks[i], residuals[i]) ? near : far;
        group.add(i);
      }
    }
    Settled[] settled = settle(near.stream().map(i -> positions[i]).toArray(double[][]::new));
    for (int n = 0; n < settled.length; n++) {
      int i = near.get(n);
      Status status = settled[n].converged ? Status.CONVERGED : Status.NOT_CONVERGED;
      String fault = settled[n].converged ? null : "did not settle on the manifold";
      projections[i] = projected(points[i], settled[n].space, landmarks[i], status, fault);
    }
    if (farToo) {
      TangentSpace[] spaces =
          approach(far.stream().map(i -> positions[i]).toArray(double[][]::new));
      for (int n = 0; n < spaces.length; n++) {
        int i = far.get(n);
        projections[i] =
            projected(
                points[i], spaces[n], landmarks[i], Status.OFF_MANIFOLD, "is far from the data");
      }
    } else {
      for (int i : far) {
        String fault = tooFar(points[i], landmarks[i], residuals[i]);
        projections[i] =
            ProjectedPoint.refused(support.normalisation, points[i], Status.OFF_MANIFOLD, fault);
      }
    }
    return projections;
  }

  private ProjectedPoint projected(
      double[] point, TangentSpace space, int landmark, Status status, @Nullable String fault) {
    return Vectors.isFinite(space.position) && Vectors.isFinite(space.tangents[0])
        ? new ProjectedPoint(support.normalisation, point, space, landmark, status, fault)
        : ProjectedPoint.refused(
            support.normalisation, point, Status.INVALID, "has no finite projection");
  }

  private String tooFar(double[] point, int landmark, double[] residual) {
    double distance =
        landmark < 0
            ? Vectors.norm(residual) * support.normalisation.scale()
            : Vectors.distance(
                point, support.normalisation.toUser(support.contents.graph().points()[landmark]));
    return String.format(Locale.ROOT, "is about %.3g from the data", distance);
  }

  /** Projects positions. One that lands in an empty ball is moved out of it and projected again. */
  private Settled[] settle(double[][] positions) {
    Settled[] settled = settle(positions, firstRank);
    List<Integer> inEmptyBalls = new ArrayList<>();
    List<double[]> outside = new ArrayList<>();
    for (int i = 0; i < settled.length; i++) {
      double[] position = settled[i].space.position;
      double[] moved = position;
      for (int round = 0; round < UNDECIDED_ROUNDS; round++) {
        double[] before = moved;
        moved = support.outOfEmptyBalls(before);
        if (Arrays.equals(moved, before)) {
          break;
        }
      }
      if (!Arrays.equals(moved, position)) {
        inEmptyBalls.add(i);
        outside.add(moved);
      }
    }
    Settled[] again = settle(outside.toArray(double[][]::new), firstRank);
    for (int n = 0; n < again.length; n++) {
      settled[inEmptyBalls.get(n)] = again[n];
    }
    return settled;
  }

  /**
   * Newton's method across the manifold. A point whose frame has only tangents starts again with
   * twice the rank.
   */
  private Settled[] settle(double[][] starts, int rank) {
    int dimension = support.manifold.dimension();
    Settled[] settled = new Settled[starts.length];
    List<NewtonProjection> open = new ArrayList<>();
    double[][] random = starts.length == 0 ? starts : TangentFrame.randomProbes(rank, dimension);
    for (int i = 0; i < starts.length; i++) {
      open.add(new NewtonProjection(i, starts[i], random));
    }
    List<NewtonProjection> wider = new ArrayList<>();
    // The rounds before 0 only improve the random probes.
    for (int round = rank < dimension ? -WARM_UP : 0; !open.isEmpty(); round++) {
      double[][] residuals = Vectors.zeros(open.size(), dimension);
      double[][][] images =
          TangentFrame.images(
              support.manifold,
              open.stream().map(descent -> descent.position).toArray(double[][]::new),
              open.stream().map(descent -> descent.probes).toArray(double[][][]::new),
              residuals);
      List<NewtonProjection> next = new ArrayList<>();
      for (int i = 0; i < images.length; i++) {
        NewtonProjection descent = open.get(i);
        TangentFrame frame = TangentFrame.ofImages(images[i]);
        descent.probes = TangentFrame.orthonormal(frame.directions(), rank, dimension);
        if (round >= 0 && rank < dimension && dimension(frame) == rank) {
          wider.add(descent);
        } else if (round < 0 || !descent.move(frame, residuals[i], round)) {
          next.add(descent);
        } else {
          settled[descent.index] = descent.result(residuals[i]);
        }
      }
      open = next;
    }
    if (!wider.isEmpty()) {
      double[][] again = wider.stream().map(descent -> descent.position).toArray(double[][]::new);
      Settled[] found = settle(again, Math.min(dimension, 2 * rank));
      for (int n = 0; n < found.length; n++) {
        settled[wider.get(n).index] = found[n];
      }
    }
    return settled;
  }

  /**
   * The local dimension. It counts the clearly free directions, and up to the usual dimension also
   * those that the data's edge partly holds.
   */
  private int dimension(TangentFrame frame) {
    if (!isRidge) {
      return Math.max(1, frame.countAbove(THICK * Calibration.THIN));
    }
    Calibration data = support.contents.calibration();
    int free =
        frame.countAbove(Math.max(Calibration.ALONG, (data.heldBelow() + data.freeAbove()) / 2));
    int halfFree = Math.min(data.dimension(), frame.countAbove(data.heldBelow()));
    return Math.max(1, Math.max(free, halfFree));
  }

  /** One point on its way to the manifold. */
  private final class NewtonProjection {
    final int index;
    final double[] position;
    double[][] probes;
    private int rank;
    private double[] last = {};
    private double moved = Double.POSITIVE_INFINITY;
    private double damping = 1;

    NewtonProjection(int index, double[] start, double[][] probes) {
      this.index = index;
      this.position = start.clone();
      this.probes = probes;
    }

    /** Takes one step. Returns whether it was the last. */
    boolean move(TangentFrame frame, double[] residual, int round) {
      rank = round < UNDECIDED_ROUNDS ? dimension(frame) : rank;
      double[] step = residual.clone();
      // Off the data a direction can seem free. So a residual along the tangents is reduced too, if
      // it is longer than the data's.
      double along = Vectors.norm(Vectors.coordinates(Arrays.copyOf(probes, rank), residual));
      double excess = along > support.level ? 1 - support.level / along / 2 : 0;
      for (int j = 0; j < probes.length; j++) {
        double gain = j < rank ? excess : 1 / Math.max(LEAST_SLOPE, 1 - frame.singularValues()[j]);
        Vectors.add(step, (gain - 1) * Vectors.dot(residual, probes[j]), probes[j]);
      }
      double before = moved;
      moved = Vectors.norm(step) / support.sigma;
      boolean stalled = moved > before / 2;
      if (stalled && Vectors.dot(step, last) < 0) {
        // The steps oscillate.
        damping /= 2;
      }
      last = step;
      Vectors.add(position, -damping, step);
      return !(damping * moved > (support.isLearned() || stalled ? SETTLED : EXACT))
          || round == MOST_ROUNDS;
    }

    Settled result(double[] residual) {
      TangentSpace space = new TangentSpace(position, residual, Arrays.copyOf(probes, rank));
      return new Settled(space, damping * moved <= ACCEPTED * SETTLED);
    }
  }

  /**
   * The nearest places on the manifold to far positions. An exact manifold's projection is trusted
   * if it lands on the data. Otherwise the search starts at the nearest landmark.
   */
  private TangentSpace[] approach(double[][] targets) {
    double[][] starts = targets.clone();
    double[][] residuals = support.residuals(targets);
    double[][] landmarks = support.contents.graph().points();
    for (int i = 0; i < targets.length && landmarks.length > 0; i++) {
      double[] corrected = Vectors.minus(targets[i], residuals[i]);
      boolean believed =
          !support.isLearned()
              && support.isNear(
                  support.normalisation.toUser(corrected),
                  support.landmarkNear(corrected),
                  new double[0]);
      starts[i] = believed ? corrected : landmarks[support.landmarkNear(targets[i])];
    }
    TangentSpace[] best =
        Arrays.stream(settle(starts)).map(Settled::space).toArray(TangentSpace[]::new);
    double[] strides = new double[targets.length];
    Arrays.fill(strides, support.sigma);
    for (int round = 0; round < APPROACH_ROUNDS && landmarks.length > 0; round++) {
      double[][] trials = new double[targets.length][];
      for (int i = 0; i < targets.length; i++) {
        double[] direction =
            best[i].vector(best[i].along(Vectors.minus(targets[i], best[i].position)));
        strides[i] = Math.min(strides[i], Vectors.norm(direction));
        trials[i] = Vectors.plus(best[i].position, strides[i], Vectors.unit(direction));
      }
      Settled[] found = settle(trials);
      for (int i = 0; i < targets.length; i++) {
        TangentSpace space = found[i].space;
        double[] place = support.normalisation.toUser(space.position);
        if (Vectors.distance(space.position, targets[i])
                < Vectors.distance(best[i].position, targets[i])
            && Vectors.norm(space.residual) <= support.level
            && support.isNear(place, support.landmarkNear(space.position), space.residual)) {
          best[i] = space;
        } else {
          strides[i] /= 2;
        }
      }
    }
    return best;
  }
}
