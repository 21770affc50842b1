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
 * what is solved. So the vector need not be scaled down, which would cost a float32 network its
 * digits, and the transport is linear and of second order.
 */
record SchildsLadder(DataSupport terrain, MetricTensor gauge) {
  private static final int RUNGS_PER_SEGMENT = 2;

  /** A vector on its way along some nodes. */
  static final class Climb {
    private final double[][] nodes;
    TangentSpace site;
    double[] vector;

    /** From a measured site at the first node, with the vector in its tangent coordinates. */
    Climb(TangentSpace start, double[] vector, double[][] nodes) {
      this.site = start;
      this.vector = vector;
      this.nodes = nodes;
    }
  }

  /** Carries vectors in the user's units along courses whose sources are measured. */
  List<Transport> transport(ConnectingGeodesic[] courses, double[][] vectors) {
    Transport[] results = new Transport[courses.length];
    List<Integer> sound = new ArrayList<>();
    List<Climb> climbs = new ArrayList<>();
    for (int i = 0; i < courses.length; i++) {
      ProjectedPoint from = courses[i].from();
      if (!Double.isFinite(Vectors.norm(vectors[i]))) {
        results[i] = EmptyResults.transport(Status.INVALID, "the velocity is not finite");
      } else if (!courses[i].hasPath()) {
        results[i] = EmptyResults.transport(courses[i].status(), courses[i].message());
      } else {
        sound.add(i);
        climbs.add(new Climb(from.site(), from.coordinates(vectors[i]), courses[i].nodes()));
      }
    }
    climb(climbs);
    for (int n = 0; n < climbs.size(); n++) {
      int i = sound.get(n);
      results[i] = result(courses[i], vectors[i], climbs.get(n));
    }
    return List.of(results);
  }

  private Transport result(ConnectingGeodesic course, double[] original, Climb climb) {
    ProjectedPoint from = course.from();
    ProjectedPoint to = course.to();
    double length = gauge.length(from.site(), from.coordinates(original));
    // In thick data the tangents that were carried here are not quite those found here.
    double[] carried = to.site().along(climb.site.vector(climb.vector));
    double kept = gauge.length(to.site(), carried);
    gauge.setLength(to.site(), carried, length);
    if (!Vectors.isFinite(carried)) {
      return EmptyResults.transport(Status.NOT_CONVERGED, "the metric vanishes on the way");
    }
    String message = course.message();
    if (message == null && !(length / 2 <= kept && kept <= 2 * length)) {
      message = "the data does not extend in the vector's direction all the way";
    }
    return new Transport(
        message == null ? Status.CONVERGED : Status.NOT_CONVERGED,
        to.vector(carried),
        gauge.inUserUnits(length),
        from.removed(original),
        message);
  }

  /** Takes each climb to its last node. All have equally many. */
  void climb(List<Climb> climbs) {
    climbs.stream()
        .collect(
            Collectors.groupingBy(climb -> climb.site.rank(), TreeMap::new, Collectors.toList()))
        .values()
        .forEach(this::climbTogether);
  }

  private void climbTogether(List<Climb> climbs) {
    int rungs = RUNGS_PER_SEGMENT * (climbs.get(0).nodes.length - 1);
    TangentSpace[] sites = climbs.stream().map(climb -> climb.site).toArray(TangentSpace[]::new);
    for (int rung = 0; rung < rungs; rung++) {
      TangentSpace[] middles = sitesAt(climbs, (rung + 0.5) / RUNGS_PER_SEGMENT, sites);
      sites = sitesAt(climbs, (rung + 1.0) / RUNGS_PER_SEGMENT, middles);
      for (int i = 0; i < sites.length; i++) {
        Climb climb = climbs.get(i);
        double[] seen = Vectors.coordinates(gauge.coupling(middles[i], climb.site), climb.vector);
        climb.vector = Matrices.solve(gauge.coupling(middles[i], sites[i]), seen);
        climb.site = sites[i];
      }
    }
  }

  private TangentSpace[] sitesAt(List<Climb> climbs, double place, TangentSpace[] nearby) {
    double[][] positions = new double[nearby.length][];
    double[][][] tangents = new double[nearby.length][][];
    for (int i = 0; i < nearby.length; i++) {
      positions[i] = Polyline.interpolate(climbs.get(i).nodes, place);
      tangents[i] = nearby[i].tangents;
    }
    TangentSpace[] sites = TangentSpace.following(terrain.manifold, positions, tangents);
    for (TangentSpace site : sites) {
      Vectors.add(site.position, -1, site.across(site.residual));
    }
    gauge.measure(Arrays.asList(sites));
    return sites;
  }
}
