package geodesic.calculus;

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
 * and a shot along their mean logarithm gives the next. Internal: may change in any release.
 */
public final class Averaging {
  /** In sigma: a step that is lost in a network's noise. */
  private static final double PRECISION = 0.002;

  private final Calculus calculus;
  private final Terrain terrain;
  private final Gauge gauge;
  private final int[] pieces;
  private final @Nullable GraphCalculus rough;

  private record Member(int group, Foot foot) {}

  Averaging(Calculus calculus, Terrain terrain, Gauge gauge, @Nullable GraphCalculus rough) {
    this.calculus = calculus;
    this.rough = rough;
    this.terrain = terrain;
    this.gauge = gauge;
    pieces = terrain.contents.graph().pieces();
  }

  /** The means of whole groups. */
  List<Mean> means(List<double[][]> groups) {
    Foot[][] members = feet(groups);
    Mean[] means = new Mean[members.length];
    MeanSearch[] searches = new MeanSearch[members.length];
    List<Integer> open = new ArrayList<>();
    for (int g = 0; g < members.length; g++) {
      List<Foot> usable = Arrays.stream(members[g]).filter(Foot::isUsable).toList();
      if (!usable.isEmpty()) {
        searches[g] = searchFrom(start(usable));
        open.add(g);
      } else {
        means[g] =
            Mean.withoutMembers(
                Arrays.stream(members[g]).anyMatch(foot -> foot.status() != Status.INVALID));
      }
    }
    while (!open.isEmpty()) {
      List<MeanSearch> active = open.stream().map(g -> searches[g]).toList();
      advance(
          active,
          pulls(
              active.stream().map(MeanSearch::trial).toArray(double[][]::new),
              open.stream().map(g -> members[g]).toArray(Foot[][]::new)));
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
  private double[] start(List<Foot> members) {
    Map<Integer, List<Foot>> byPiece =
        members.stream()
            .collect(
                Collectors.groupingBy(
                    foot -> foot.landmark() < 0 ? 0 : pieces[foot.landmark()],
                    TreeMap::new,
                    Collectors.toList()));
    List<Foot> most =
        byPiece.values().stream().max(Comparator.comparingInt(List::size)).orElseThrow();
    double[] centre = new double[terrain.manifold.dimension()];
    most.forEach(foot -> Vectors.add(centre, 1.0 / most.size(), foot.site().position));
    return most.stream()
        .min(Comparator.comparingDouble(foot -> Vectors.distance(foot.site().position, centre)))
        .orElseThrow()
        .place();
  }

  /** The pull of each list of members at the place with the same index. */
  public List<Pull> pulls(double[][] places, List<double[][]> members) {
    GraphCalculus graph = rough;
    return graph == null
        ? pulls(places, feet(members))
        : IntStream.range(0, places.length)
            .mapToObj(g -> graph.pull(places[g], members.get(g)))
            .toList();
  }

  private List<Pull> pulls(double[][] places, Foot[][] members) {
    Foot[] centres = calculus.measuredFeet(places);
    Pull[] pulls = new Pull[places.length];
    Arrays.setAll(pulls, g -> Pull.none(places[g].length));
    List<Member> all = new ArrayList<>();
    for (int g = 0; g < members.length; g++) {
      for (Foot foot : members[g]) {
        all.add(new Member(g, foot));
      }
    }
    for (int first = 0; first < all.size(); first += Calculus.BATCH) {
      List<Member> batch = all.subList(first, Math.min(all.size(), first + Calculus.BATCH));
      Course[] courses =
          Course.between(
              calculus.solver(),
              batch.stream().map(member -> centres[member.group]).toArray(Foot[]::new),
              batch.stream().map(Member::foot).toArray(Foot[]::new));
      double[][] velocities = Course.velocities(gauge, courses);
      for (int i = 0; i < courses.length; i++) {
        int g = batch.get(i).group;
        pulls[g] = pulls[g].plus(pull(courses[i], velocities[i]));
      }
    }
    return List.of(pulls);
  }

  private static Pull pull(Course course, double[] coordinates) {
    double[] velocity = course.hasPath() ? course.from().vector(coordinates) : new double[0];
    return Pull.ofMember(course.from().point().length, course.status(), velocity, course.length());
  }

  /** Gives each search the whole group's pull at its trial, and finds its next trial. */
  public void advance(List<MeanSearch> searches, List<Pull> pulls) {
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
        calculus.shootByDefault(
            moving.stream().map(MeanSearch::best).toArray(double[][]::new),
            steps.toArray(double[][]::new));
    IntStream.range(0, shots.size()).forEach(n -> moving.get(n).moveTo(shots.get(n).end()));
  }

  /** The members' feet, without their tangents, which a large group has no room for. */
  private Foot[][] feet(List<double[][]> groups) {
    double[][] all = groups.stream().flatMap(Arrays::stream).toArray(double[][]::new);
    List<Foot> found =
        calculus.inBatches(
            batch -> Arrays.stream(calculus.feet(batch[0])).map(Foot::withoutTangents).toList(),
            new double[][][] {all});
    Foot[][] feet = new Foot[groups.size()][];
    for (int g = 0, at = 0; g < feet.length; at += feet[g++].length) {
      feet[g] = found.subList(at, at + groups.get(g).length).toArray(Foot[]::new);
    }
    return feet;
  }
}
