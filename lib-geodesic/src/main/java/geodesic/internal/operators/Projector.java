package geodesic.internal.operators;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.Calibration;
import geodesic.internal.tangent.TangentFrame;
import geodesic.solver.Constraint;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Finds the feet of points.
 *
 * <p>The paper's projection is z - zeta(z). A learned zeta also points along the manifold, towards
 * denser data, so only its part across is taken, until none is left. A network knows nothing far
 * from its data, so a far point is approached along the manifold from the nearest landmark.
 */
final class Projector {
  /** Further out than this, in normalised coordinates, float arithmetic would overflow. */
  private static final double HORIZON = 1e12;

  private static final int MOST_ROUNDS = 30;

  /** Rounds after which the dimension is kept, since it could flip for ever in thick data. */
  private static final int UNDECIDED_ROUNDS = 8;

  /** Steps of subspace iteration before a frame from random probes is trusted. */
  private static final int WARM_UP = 2;

  private static final int APPROACH_ROUNDS = 16;

  /** In sigma: a last move under this ends the search on a network, and is tolerated elsewhere. */
  private static final double SETTLED = 0.01;

  private static final double EXACT = 1e-8;

  private record Settled(TangentSpace site, boolean converged) {}

  private final DataSupport terrain;
  private final boolean isRidge;
  private final int firstRank;

  /** Onto the data's ridge; or only into its support, whose thickness counts as along it. */
  Projector(DataSupport terrain, Constraint constraint) {
    this.terrain = terrain;
    isRidge = constraint == Constraint.RIDGE;
    Calibration data = terrain.contents.calibration();
    int usual = isRidge ? data.ridgeRank() : data.supportRank();
    // A full frame needs no warm-up, and so is cheaper than one of half its rank.
    int dimension = terrain.manifold.dimension();
    firstRank = dimension <= 2 * (usual + 2) ? dimension : usual + 2;
  }

  /** The feet of the points that are near the data; with {@code farToo}, of the others as well. */
  ProjectedPoint[] feet(double[][] points, boolean farToo) {
    double[][] positions = new double[points.length][];
    ProjectedPoint[] feet = new ProjectedPoint[points.length];
    for (int i = 0; i < points.length; i++) {
      positions[i] = terrain.normalisation.normalise(points[i]);
      if (!(Vectors.norm(positions[i]) < HORIZON)) {
        positions[i] = new double[positions[i].length];
        feet[i] =
            Vectors.isFinite(points[i])
                ? ProjectedPoint.refused(
                    terrain.normalisation, points[i], Status.OFF_MANIFOLD, "is too far out")
                : ProjectedPoint.refused(
                    terrain.normalisation, points[i], Status.INVALID, "is not finite");
      }
    }
    double[][] residuals = terrain.residuals(positions);
    int[] landmarks = Arrays.stream(positions).mapToInt(terrain::landmarkNear).toArray();
    List<Integer> near = new ArrayList<>();
    List<Integer> far = new ArrayList<>();
    for (int i = 0; i < points.length; i++) {
      if (feet[i] == null) {
        (terrain.isNear(points[i], landmarks[i], residuals[i]) ? near : far).add(i);
      }
    }
    Settled[] settled = settle(near.stream().map(i -> positions[i]).toArray(double[][]::new));
    for (int n = 0; n < settled.length; n++) {
      int i = near.get(n);
      Status status = settled[n].converged ? Status.CONVERGED : Status.NOT_CONVERGED;
      String fault = settled[n].converged ? null : "did not settle on the manifold";
      feet[i] = foot(points[i], settled[n].site, landmarks[i], status, fault);
    }
    if (farToo) {
      TangentSpace[] sites = approach(far.stream().map(i -> positions[i]).toArray(double[][]::new));
      for (int n = 0; n < sites.length; n++) {
        int i = far.get(n);
        feet[i] =
            foot(points[i], sites[n], landmarks[i], Status.OFF_MANIFOLD, "is far from the data");
      }
    } else {
      for (int i : far) {
        String fault = tooFar(points[i], landmarks[i], residuals[i]);
        feet[i] =
            ProjectedPoint.refused(terrain.normalisation, points[i], Status.OFF_MANIFOLD, fault);
      }
    }
    return feet;
  }

  private ProjectedPoint foot(
      double[] point, TangentSpace site, int landmark, Status status, @Nullable String fault) {
    return Vectors.isFinite(site.position) && Vectors.isFinite(site.tangents[0])
        ? new ProjectedPoint(terrain.normalisation, point, site, landmark, status, fault)
        : ProjectedPoint.refused(
            terrain.normalisation, point, Status.INVALID, "has no finite projection");
  }

  private String tooFar(double[] point, int landmark, double[] residual) {
    double distance =
        landmark < 0
            ? Vectors.norm(residual) * terrain.normalisation.scale()
            : Vectors.distance(
                point, terrain.normalisation.toUser(terrain.contents.graph().points()[landmark]));
    return String.format(Locale.ROOT, "is about %.3g from the data", distance);
  }

  private Settled[] settle(double[][] positions) {
    Settled[] settled = settle(positions, firstRank);
    List<Integer> inVoids = new ArrayList<>();
    List<double[]> outside = new ArrayList<>();
    for (int i = 0; i < settled.length; i++) {
      double[] position = settled[i].site.position;
      double[] moved = position;
      for (int round = 0; round < UNDECIDED_ROUNDS; round++) {
        double[] before = moved;
        moved = terrain.outOfVoids(before);
        if (Arrays.equals(moved, before)) {
          break;
        }
      }
      if (!Arrays.equals(moved, position)) {
        inVoids.add(i);
        outside.add(moved);
      }
    }
    Settled[] again = settle(outside.toArray(double[][]::new), firstRank);
    for (int n = 0; n < again.length; n++) {
      settled[inVoids.get(n)] = again[n];
    }
    return settled;
  }

  /** Newton's method across the manifold, with frames of a rank that is doubled if it is full. */
  private Settled[] settle(double[][] starts, int rank) {
    int dimension = terrain.manifold.dimension();
    Settled[] settled = new Settled[starts.length];
    List<Descent> open = new ArrayList<>();
    double[][] random = starts.length == 0 ? starts : randomProbes(rank, dimension);
    for (int i = 0; i < starts.length; i++) {
      open.add(new Descent(i, starts[i], random));
    }
    List<Descent> wider = new ArrayList<>();
    for (int round = rank < dimension ? -WARM_UP : 0; !open.isEmpty(); round++) {
      double[][] residuals = Vectors.zeros(open.size(), dimension);
      double[][][] images =
          TangentFrame.images(
              terrain.manifold,
              open.stream().map(descent -> descent.position).toArray(double[][]::new),
              open.stream().map(descent -> descent.probes).toArray(double[][][]::new),
              residuals);
      List<Descent> next = new ArrayList<>();
      for (int i = 0; i < images.length; i++) {
        Descent descent = open.get(i);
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

  private static double[][] randomProbes(int rank, int dimension) {
    SplittableRandom random = new SplittableRandom(0);
    double[][] probes = new double[rank][];
    Arrays.setAll(probes, i -> Vectors.gaussian(dimension, random));
    return TangentFrame.orthonormal(probes, rank, dimension);
  }

  /** The clearly free directions, and up to the usual number of those that an edge half holds. */
  private int dimension(TangentFrame frame) {
    if (!isRidge) {
      return Math.max(1, frame.countAbove(2 * Calibration.THIN));
    }
    Calibration data = terrain.contents.calibration();
    int free = frame.countAbove(Math.max(0.5, (data.heldBelow() + data.freeAbove()) / 2));
    int halfFree = Math.min(data.dimension(), frame.countAbove(data.heldBelow()));
    return Math.max(1, Math.max(free, halfFree));
  }

  /** One point on its way to the manifold. */
  private final class Descent {
    final int index;
    final double[] position;
    double[][] probes;
    private int rank;
    private double[] last = {};
    private double moved = Double.POSITIVE_INFINITY;
    private double damping = 1;

    Descent(int index, double[] start, double[][] probes) {
      this.index = index;
      this.position = start.clone();
      this.probes = probes;
    }

    /** Takes one step. Returns whether it was the last. */
    boolean move(TangentFrame frame, double[] residual, int round) {
      rank = round < UNDECIDED_ROUNDS ? dimension(frame) : rank;
      double[] step = residual.clone();
      // Off the data a direction can seem free, but no residual may be longer than the data's.
      double along = Vectors.norm(Vectors.coordinates(Arrays.copyOf(probes, rank), residual));
      double excess = along > terrain.level ? 1 - terrain.level / along / 2 : 0;
      for (int j = 0; j < probes.length; j++) {
        double gain = j < rank ? excess : 1 / Math.max(0.4, 1 - frame.freedoms()[j]);
        Vectors.add(step, (gain - 1) * Vectors.dot(residual, probes[j]), probes[j]);
      }
      double before = moved;
      moved = Vectors.norm(step) / terrain.sigma;
      boolean stalled = moved > before / 2;
      damping *= stalled && Vectors.dot(step, last) < 0 ? 0.5 : 1;
      last = step;
      Vectors.add(position, -damping, step);
      return !(damping * moved > (terrain.isLearned() || stalled ? SETTLED : EXACT))
          || round == MOST_ROUNDS;
    }

    Settled result(double[] residual) {
      TangentSpace site = new TangentSpace(position, residual, Arrays.copyOf(probes, rank));
      return new Settled(site, damping * moved <= 10 * SETTLED);
    }
  }

  /**
   * The nearest sites to far positions. An exact projection is believed if it lands on the data.
   */
  private TangentSpace[] approach(double[][] targets) {
    double[][] starts = targets.clone();
    double[][] residuals = terrain.residuals(targets);
    double[][] landmarks = terrain.contents.graph().points();
    for (int i = 0; i < targets.length && landmarks.length > 0; i++) {
      double[] landed = Vectors.minus(targets[i], residuals[i]);
      boolean believed =
          !terrain.isLearned()
              && terrain.isNear(
                  terrain.normalisation.toUser(landed),
                  terrain.landmarkNear(landed),
                  new double[0]);
      starts[i] = believed ? landed : landmarks[terrain.landmarkNear(targets[i])];
    }
    TangentSpace[] best =
        Arrays.stream(settle(starts)).map(Settled::site).toArray(TangentSpace[]::new);
    double[] strides = new double[targets.length];
    Arrays.fill(strides, terrain.sigma);
    for (int round = 0; round < APPROACH_ROUNDS && landmarks.length > 0; round++) {
      double[][] trials = new double[targets.length][];
      for (int i = 0; i < targets.length; i++) {
        double[] pull = best[i].vector(best[i].along(Vectors.minus(targets[i], best[i].position)));
        strides[i] = Math.min(strides[i], Vectors.norm(pull));
        trials[i] = Vectors.plus(best[i].position, strides[i], Vectors.unit(pull));
      }
      Settled[] found = settle(trials);
      for (int i = 0; i < targets.length; i++) {
        TangentSpace site = found[i].site;
        double[] place = terrain.normalisation.toUser(site.position);
        if (Vectors.distance(site.position, targets[i])
                < Vectors.distance(best[i].position, targets[i])
            && Vectors.norm(site.residual) <= terrain.level
            && terrain.isNear(place, terrain.landmarkNear(site.position), site.residual)) {
          best[i] = site;
        } else {
          strides[i] /= 2;
        }
      }
    }
    return best;
  }
}
