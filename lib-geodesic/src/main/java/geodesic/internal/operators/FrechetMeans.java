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
 * Fréchet means, in steps that a job can spread over machines: the members' logarithms are summed
 * at a trial place, and a shot along their mean gives the next. This is gradient descent on the
 * variance.
 */
public final class FrechetMeans {
  /** A step of fewer sigma than this is lost in a network's noise. */
  private static final double PRECISION = 0.002;

  private final SmoothCalculus calculus;
  private final RequestBatches batches;
  private final DataSupport support;
  private final MetricTensor metricTensor;
  private final int[] pieces;
  private final @Nullable GraphCalculus rough;

  private record GroupMember(int group, ProjectedPoint projected) {}

  FrechetMeans(
      SmoothCalculus calculus,
      DataSupport support,
      MetricTensor metricTensor,
      @Nullable GraphCalculus rough) {
    this.calculus = calculus;
    batches = new RequestBatches(support.normalisation.origin().length);
    this.rough = rough;
    this.support = support;
    this.metricTensor = metricTensor;
    pieces = support.contents.graph().pieces();
  }

  /** The means of whole groups. */
  public List<Mean> means(List<double[][]> groups) {
    ProjectedPoint[][] members = projections(groups);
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
                Arrays.stream(members[g])
                    .anyMatch(projected -> projected.status() != Status.INVALID));
      }
    }
    while (!open.isEmpty()) {
      List<MeanSearch> active = open.stream().map(g -> searches[g]).toList();
      advance(
          active,
          logarithmSums(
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
        : new MeanSearch(place, PRECISION * support.sigma * support.normalisation.scale());
  }

  /**
   * The start of a search: in the piece with the most members, the member nearest to their
   * Euclidean mean.
   */
  private double[] start(List<ProjectedPoint> members) {
    Map<Integer, List<ProjectedPoint>> byPiece =
        members.stream()
            .collect(
                Collectors.groupingBy(
                    projected -> projected.landmark() < 0 ? 0 : pieces[projected.landmark()],
                    TreeMap::new,
                    Collectors.toList()));
    List<ProjectedPoint> most =
        byPiece.values().stream().max(Comparator.comparingInt(List::size)).orElseThrow();
    double[] centre = new double[support.manifold.dimension()];
    most.forEach(projected -> Vectors.add(centre, 1.0 / most.size(), projected.space().position));
    return most.stream()
        .min(
            Comparator.comparingDouble(
                projected -> Vectors.distance(projected.space().position, centre)))
        .orElseThrow()
        .place();
  }

  /** The sum of the logarithms of each list of members, at the place with the same index. */
  public List<LogarithmSum> logarithmSums(double[][] places, List<double[][]> members) {
    GraphCalculus graph = rough;
    return graph == null
        ? logarithmSums(places, projections(members))
        : IntStream.range(0, places.length)
            .mapToObj(g -> graph.sumAt(places[g], members.get(g)))
            .toList();
  }

  private List<LogarithmSum> logarithmSums(double[][] places, ProjectedPoint[][] members) {
    ProjectedPoint[] centres = calculus.measuredProjections(places);
    LogarithmSum[] sums = new LogarithmSum[places.length];
    Arrays.setAll(sums, g -> LogarithmSum.none(places[g].length));
    List<GroupMember> all = new ArrayList<>();
    for (int g = 0; g < members.length; g++) {
      for (ProjectedPoint projected : members[g]) {
        all.add(new GroupMember(g, projected));
      }
    }
    for (int first = 0; first < all.size(); first += RequestBatches.SIZE) {
      List<GroupMember> batch =
          all.subList(first, Math.min(all.size(), first + RequestBatches.SIZE));
      ConnectingGeodesic[] geodesics =
          calculus.geodesics(
              batch.stream().map(member -> centres[member.group]).toArray(ProjectedPoint[]::new),
              batch.stream().map(GroupMember::projected).toArray(ProjectedPoint[]::new));
      double[][] velocities = ConnectingGeodesic.velocities(metricTensor, geodesics);
      for (int i = 0; i < geodesics.length; i++) {
        int g = batch.get(i).group;
        sums[g] = sums[g].plus(sum(geodesics[i], velocities[i]));
      }
    }
    return List.of(sums);
  }

  private static LogarithmSum sum(ConnectingGeodesic geodesic, double[] coordinates) {
    double[] velocity = geodesic.hasPath() ? geodesic.from().vector(coordinates) : new double[0];
    return LogarithmSum.ofMember(
        geodesic.from().point().length, geodesic.status(), velocity, geodesic.length());
  }

  /** Gives each search the whole group's sum at its trial, and finds its next trial. */
  public void advance(List<MeanSearch> searches, List<LogarithmSum> sums) {
    List<MeanSearch> moving = new ArrayList<>();
    List<double[]> steps = new ArrayList<>();
    for (int g = 0; g < searches.size(); g++) {
      double[] step = searches.get(g).learn(sums.get(g));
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

  /**
   * The members' projections. Their tangents are dropped, since those of a large group would not
   * fit in memory.
   */
  private ProjectedPoint[][] projections(List<double[][]> groups) {
    double[][] all = groups.stream().flatMap(Arrays::stream).toArray(double[][]::new);
    List<ProjectedPoint> found =
        batches.map(
            batch ->
                Arrays.stream(calculus.projections(batch[0]))
                    .map(ProjectedPoint::withoutTangents)
                    .toList(),
            new double[][][] {all});
    ProjectedPoint[][] projections = new ProjectedPoint[groups.size()][];
    int first = 0;
    for (int g = 0; g < projections.length; g++) {
      int end = first + groups.get(g).length;
      projections[g] = found.subList(first, end).toArray(ProjectedPoint[]::new);
      first = end;
    }
    return projections;
  }
}
