package geodesic.internal.solve;

import geodesic.internal.graph.Dijkstra;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Voronoi regions of some labelled points on the neighbour graph: for any point, the labelled
 * one that is nearest, and how much further the next class is. Safe for many threads.
 */
public final class ClassRegions {
  private final GraphRouter router;
  private final int[] classes;

  /** For each sample, the two nearest labelled points of different classes, nearest first. */
  private final TwoNearest[] nearest;

  /**
   * The labelled point that a point belongs to.
   *
   * @param site its place among the labelled points
   * @param confidence 1 less its distance over that of the next class: 0 on a border, and 1 where
   *     no other class is near
   */
  public record Owner(int site, double confidence) {}

  /**
   * Finds the regions.
   *
   * @param classes the class of each labelled point, as any number
   */
  public ClassRegions(GraphRouter router, Endpoint[] sites, int[] classes) {
    this.router = router;
    this.classes = classes;
    nearest = new TwoNearest[router.graph().links().size()];
    Arrays.setAll(nearest, sample -> new TwoNearest());
    Map<Integer, List<Integer>> members =
        IntStream.range(0, sites.length)
            .boxed()
            .collect(
                Collectors.groupingBy(site -> classes[site], TreeMap::new, Collectors.toList()));
    int[] owners = new int[nearest.length];
    for (List<Integer> ofClass : members.values()) {
      router.graph().search(search -> spread(search, sites, ofClass, owners));
    }
  }

  /** One search from all points of a class. It stops wherever two other classes are nearer. */
  private int[] spread(Dijkstra search, Endpoint[] sites, List<Integer> members, int[] owners) {
    Map<Integer, Double> entries = new TreeMap<>();
    for (int site : members) {
      for (int n = 0; n < sites[site].samples().length; n++) {
        int sample = sites[site].samples()[n];
        if (sites[site].weights()[n] < entries.getOrDefault(sample, Double.POSITIVE_INFINITY)) {
          entries.put(sample, sites[site].weights()[n]);
          owners[sample] = site;
        }
      }
    }
    search.start(
        entries.keySet().stream().mapToInt(sample -> sample).toArray(),
        entries.values().stream().mapToDouble(weight -> weight).toArray());
    while (search.open() > 0) {
      int sample = search.next();
      if (search.frontier() >= nearest[sample].secondDistance) {
        search.skip();
        continue;
      }
      int parent = search.parent(sample);
      owners[sample] = owners[parent < 0 ? sample : parent];
      nearest[sample].offer(owners[sample], search.frontier());
      search.step();
    }
    return owners;
  }

  /** The owner of a point; null if it is off the data, or its piece has no labelled point. */
  public @Nullable Owner of(Endpoint point) {
    TwoNearest found = new TwoNearest();
    for (int n = 0; n < point.samples().length; n++) {
      TwoNearest there = nearest[point.samples()[n]];
      found.offer(there.first, there.firstDistance + point.weights()[n]);
      found.offer(there.second, there.secondDistance + point.weights()[n]);
    }
    double gap = router.graph().gapPenalty();
    if (found.first < 0 || (gap > 0 && found.firstDistance >= gap)) {
      return null;
    }
    return new Owner(
        found.first, found.secondDistance > 0 ? 1 - found.firstDistance / found.secondDistance : 0);
  }

  private final class TwoNearest {
    private int first = -1;
    private int second = -1;
    private double firstDistance = Double.POSITIVE_INFINITY;
    private double secondDistance = Double.POSITIVE_INFINITY;

    void offer(int site, double distance) {
      if (distance >= secondDistance) {
        return;
      }
      boolean isAnotherClass = first < 0 || classes[site] != classes[first];
      if (distance < firstDistance) {
        if (isAnotherClass) {
          second = first;
          secondDistance = firstDistance;
        }
        first = site;
        firstDistance = distance;
      } else if (isAnotherClass) {
        second = site;
        secondDistance = distance;
      }
    }
  }
}
