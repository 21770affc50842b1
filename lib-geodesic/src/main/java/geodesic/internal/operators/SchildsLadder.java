package geodesic.internal.operators;

import geodesic.calculus.Transport;
import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Discrete parallel transport by Schild's ladder.
 *
 * <p>A rung from a to b is a geodesic parallelogram: the diagonal from a + v to b and the one from
 * a to b + w have the same midpoint c. Both diagonals are discrete geodesics of two segments. For a
 * short v their two equations differ by {@code coupling(c, a) v = coupling(c, b) w}, and that is
 * what is solved. So the vector need not be scaled down, which would lose a float32 network's
 * precision. The transport is linear in v, and of second order in the step.
 */
record SchildsLadder(DataSupport support, MetricTensor metricTensor) {
  /** The transport is of second order, so two rungs leave a quarter of the error of one. */
  private static final int RUNGS_PER_SEGMENT = 2;

  /**
   * Transport keeps lengths. A change by this factor shows that the vector left the tangent space.
   */
  private static final double MOST_STRETCH = 2;

  /** A vector on its way along some nodes. */
  static final class CarriedVector {
    private final double[][] nodes;

    TangentSpace space;
    double[] vector;

    /**
     * From a measured tangent space at the first node, with the vector in its tangent coordinates.
     */
    CarriedVector(TangentSpace start, double[] vector, double[][] nodes) {
      this.space = start;
      this.vector = vector;
      this.nodes = nodes;
    }
  }

  /** Carries vectors in the user's units along geodesics whose sources are measured. */
  List<Transport> transport(ConnectingGeodesic[] geodesics, double[][] vectors) {
    Transport[] results = new Transport[geodesics.length];
    List<Integer> sound = new ArrayList<>();
    List<CarriedVector> carriedVectors = new ArrayList<>();
    for (int i = 0; i < geodesics.length; i++) {
      ProjectedPoint from = geodesics[i].from();
      if (!Double.isFinite(Vectors.norm(vectors[i]))) {
        results[i] = EmptyResults.transport(Status.INVALID, "the velocity is not finite");
      } else if (!geodesics[i].hasPath()) {
        results[i] = EmptyResults.transport(geodesics[i].status(), geodesics[i].message());
      } else {
        sound.add(i);
        carriedVectors.add(
            new CarriedVector(from.space(), from.coordinates(vectors[i]), geodesics[i].nodes()));
      }
    }
    carry(carriedVectors);
    for (int n = 0; n < carriedVectors.size(); n++) {
      int i = sound.get(n);
      results[i] = result(geodesics[i], vectors[i], carriedVectors.get(n));
    }
    return List.of(results);
  }

  private Transport result(ConnectingGeodesic geodesic, double[] original, CarriedVector moving) {
    ProjectedPoint from = geodesic.from();
    ProjectedPoint to = geodesic.to();
    double length = metricTensor.length(from.space(), from.coordinates(original));
    // In thick data, the tangents that were carried to the target differ a little from those that
    // were found there.
    double[] carried = to.space().along(moving.space.vector(moving.vector));
    double kept = metricTensor.length(to.space(), carried);
    metricTensor.setLength(to.space(), carried, length);
    if (!Vectors.isFinite(carried)) {
      return EmptyResults.transport(Status.NOT_CONVERGED, "the metric vanishes on the way");
    }
    String message = geodesic.message();
    if (message == null && !(length / MOST_STRETCH <= kept && kept <= MOST_STRETCH * length)) {
      message = "the data does not extend in the vector's direction all the way";
    }
    return new Transport(
        message == null ? Status.CONVERGED : Status.NOT_CONVERGED,
        to.vector(carried),
        metricTensor.inUserUnits(length),
        from.removed(original),
        message);
  }

  /** Carries each vector to its last node. All must have equally many nodes. */
  void carry(List<CarriedVector> carriedVectors) {
    carriedVectors.stream()
        .collect(
            Collectors.groupingBy(moving -> moving.space.rank(), TreeMap::new, Collectors.toList()))
        .values()
        .forEach(this::carryTogether);
  }

  private void carryTogether(List<CarriedVector> carriedVectors) {
    int rungs = RUNGS_PER_SEGMENT * (carriedVectors.get(0).nodes.length - 1);
    TangentSpace[] spaces =
        carriedVectors.stream().map(moving -> moving.space).toArray(TangentSpace[]::new);
    for (int rung = 0; rung < rungs; rung++) {
      TangentSpace[] middles = spacesAt(carriedVectors, (rung + 0.5) / RUNGS_PER_SEGMENT, spaces);
      spaces = spacesAt(carriedVectors, (rung + 1.0) / RUNGS_PER_SEGMENT, middles);
      for (int i = 0; i < spaces.length; i++) {
        CarriedVector moving = carriedVectors.get(i);
        double[] seen =
            Vectors.coordinates(metricTensor.coupling(middles[i], moving.space), moving.vector);
        moving.vector = Matrices.solve(metricTensor.coupling(middles[i], spaces[i]), seen);
        moving.space = spaces[i];
      }
    }
  }

  private TangentSpace[] spacesAt(
      List<CarriedVector> carriedVectors, double place, TangentSpace[] nearby) {
    double[][] positions = new double[nearby.length][];
    double[][][] tangents = new double[nearby.length][][];
    for (int i = 0; i < nearby.length; i++) {
      positions[i] = Polyline.interpolate(carriedVectors.get(i).nodes, place);
      tangents[i] = nearby[i].tangents;
    }
    TangentSpace[] spaces = TangentSpace.following(support.manifold, positions, tangents);
    for (TangentSpace space : spaces) {
      Vectors.add(space.position, -1, space.across(space.residual));
    }
    metricTensor.measure(Arrays.asList(spaces));
    return spaces;
  }
}
