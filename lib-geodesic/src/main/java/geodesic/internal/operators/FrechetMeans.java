package geodesic.internal.operators;

import geodesic.calculus.Mean;
import geodesic.calculus.Shot;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fréchet means, in steps that a job can spread over machines: the members pull at a trial place,
 * and a shot along their mean logarithm gives the next.
 */
public final class FrechetMeans {
  /** In sigma: a step that is lost in a network's noise. */
  private static final double PRECISION = 0.002;

  private final SmoothCalculus calculus;
  private final RequestBatches batches;
  private final DataSupport terrain;
  private final MetricTensor gauge;
  private final int[] pieces;
  private final @Nullable GraphCalculus rough;

  private record Member(int group, ProjectedPoint foot) {}

  FrechetMeans(
      SmoothCalculus calculus,
      DataSupport terrain,
      MetricTensor gauge,
      @Nullable GraphCalculus rough) {
    this.calculus = calculus;
    batches = new RequestBatches(terrain.normalisation.origin().length);
    this.rough = rough;
    this.terrain = terrain;
    this.gauge = gauge;
    pieces = terrain.contents.graph().pieces();
  }

  /** The means of whole groups. */
  public List<Mean> means(List<double[][]> groups) {
    ProjectedPoint[][] members = feet(groups);
    Mean[] means = new Mean[members.length];
    MeanSearch[] searches = new MeanSearch[members.length];
    List<Integer> open = new ArrayList<>();
    for (int g = 0; g < members.length; g++) {
      List<ProjectedPoint> usable =
          Arrays.stream(members[g]).filter(ProjectedPoint::isUsable).toList();
      if (!usable.isEmpty()) {
        searches[g] = searchFrom(start(usable));
        open.add(g);
      } else {
        means[g] =
            EmptyResults.meanOfNoMembers(
                Arrays.stream(members[g]).anyMatch(foot -> foot.status() != Status.INVALID));
      }
    }
    while (!open.isEmpty()) {
      List<MeanSearch> active = open.stream().map(g -> searches[g]).toList();
      advance(
          active,
          pulls(
              active.stream().map(MeanSearch::trial).toArray(double[][]::new),
              open.stream().map(g -> members[g]).toArray(ProjectedPoint[][]::new)));
      open.removeIf(g -> searches[g].isOver());
    }
    Arrays.setAll(means, g -> means[g] != null ? means[g] : searches[g].result());
    return List.of(means);
  }

  /** A search that starts at a place on the manifold. */
  public MeanSearch searchFrom(double[] place) {
    return rough != null
        ? rough.searchFrom(place)
        : new MeanSearch(place, PRECISION * terrain.sigma * terrain.normalisation.scale());
  }

  /** In the piece with the most members, the member nearest to their straight-line mean. */
  private double[] start(List<ProjectedPoint> members) {
    Map<Integer, List<ProjectedPoint>> byPiece =
        members.stream()
            .collect(
                Collectors.groupingBy(
                    foot -> foot.landmark() < 0 ? 0 : pieces[foot.landmark()],
                    TreeMap::new,
                    Collectors.toList()));
    List<ProjectedPoint> most =
        byPiece.values().stream().max(Comparator.comparingInt(List::size)).orElseThrow();
    double[] centre = new double[terrain.manifold.dimension()];
    most.forEach(foot -> Vectors.add(centre, 1.0 / most.size(), foot.site().position));
    return most.stream()
        .min(Comparator.comparingDouble(foot -> Vectors.distance(foot.site().position, centre)))
        .orElseThrow()
        .place();
  }

  /** The pull of each list of members at the place with the same index. */
  public List<LogarithmSum> pulls(double[][] places, List<double[][]> members) {
    GraphCalculus graph = rough;
    return graph == null
        ? pulls(places, feet(members))
        : IntStream.range(0, places.length)
            .mapToObj(g -> graph.pull(places[g], members.get(g)))
            .toList();
  }

  private List<LogarithmSum> pulls(double[][] places, ProjectedPoint[][] members) {
    ProjectedPoint[] centres = calculus.measuredFeet(places);
    LogarithmSum[] pulls = new LogarithmSum[places.length];
    Arrays.setAll(pulls, g -> LogarithmSum.none(places[g].length));
    List<Member> all = new ArrayList<>();
    for (int g = 0; g < members.length; g++) {
      for (ProjectedPoint foot : members[g]) {
        all.add(new Member(g, foot));
      }
    }
    for (int first = 0; first < all.size(); first += RequestBatches.SIZE) {
      List<Member> batch = all.subList(first, Math.min(all.size(), first + RequestBatches.SIZE));
      ConnectingGeodesic[] courses =
          calculus.courses(
              batch.stream().map(member -> centres[member.group]).toArray(ProjectedPoint[]::new),
              batch.stream().map(Member::foot).toArray(ProjectedPoint[]::new));
      double[][] velocities = ConnectingGeodesic.velocities(gauge, courses);
      for (int i = 0; i < courses.length; i++) {
        int g = batch.get(i).group;
        pulls[g] = pulls[g].plus(pull(courses[i], velocities[i]));
      }
    }
    return List.of(pulls);
  }

  private static LogarithmSum pull(ConnectingGeodesic course, double[] coordinates) {
    double[] velocity = course.hasPath() ? course.from().vector(coordinates) : new double[0];
    return LogarithmSum.ofMember(
        course.from().point().length, course.status(), velocity, course.length());
  }

  /** Gives each search the whole group's pull at its trial, and finds its next trial. */
  public void advance(List<MeanSearch> searches, List<LogarithmSum> pulls) {
    List<MeanSearch> moving = new ArrayList<>();
    List<double[]> steps = new ArrayList<>();
    for (int g = 0; g < searches.size(); g++) {
      double[] step = searches.get(g).learn(pulls.get(g));
      if (!searches.get(g).isOver()) {
        moving.add(searches.get(g));
        steps.add(step);
      }
    }
    List<Shot> shots =
        shoot(
            moving.stream().map(MeanSearch::best).toArray(double[][]::new),
            steps.toArray(double[][]::new));
    IntStream.range(0, shots.size()).forEach(n -> moving.get(n).moveTo(shots.get(n).end()));
  }

  private List<Shot> shoot(double[][] points, double[][] velocities) {
    return rough != null
        ? batches.oneByOne(rough::shoot, points, velocities)
        : batches.map(batch -> calculus.shoot(batch[0], batch[1]), points, velocities);
  }

  /** The members' feet, without their tangents, which a large group has no room for. */
  private ProjectedPoint[][] feet(List<double[][]> groups) {
    double[][] all = groups.stream().flatMap(Arrays::stream).toArray(double[][]::new);
    List<ProjectedPoint> found =
        batches.map(
            batch ->
                Arrays.stream(calculus.feet(batch[0]))
                    .map(ProjectedPoint::withoutTangents)
                    .toList(),
            new double[][][] {all});
    ProjectedPoint[][] feet = new ProjectedPoint[groups.size()][];
    for (int g = 0, at = 0; g < feet.length; at += feet[g++].length) {
      feet[g] = found.subList(at, at + groups.get(g).length).toArray(ProjectedPoint[]::new);
    }
    return feet;
  }
}
