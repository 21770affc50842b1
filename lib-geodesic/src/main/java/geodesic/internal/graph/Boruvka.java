package geodesic.internal.graph;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.neighbours.PointGroups;
import geodesic.internal.network.Floats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Joins the pieces (connected components) of a graph into a tree by Boruvka's algorithm. In each
 * round, every piece but the largest takes its shortest link to another. Only some samples of a
 * large piece are tried, so its link is short but need not be the shortest.
 */
final class Boruvka {
  /** About so many samples are tried in one round. Each costs a scan of all samples. */
  private static final int PROBES = 1024;

  private static final int MOST_PROBES_OF_A_PIECE = 64;

  private Boruvka() {}

  /** The links, each as its two ends. */
  static List<int[]> spanningLinks(float[][] points, int[] pieces) {
    DisjointSets sets = new DisjointSets(points.length);
    List<int[]> links = new ArrayList<>();
    if (Arrays.stream(pieces).allMatch(piece -> piece == pieces[0])) {
      return links;
    }
    PointGroups groups = new PointGroups(points);
    while (true) {
      int[] joined = Arrays.stream(pieces).map(sets::find).toArray();
      List<List<Integer>> bySize =
          IntStream.range(0, points.length)
              .boxed()
              .collect(Collectors.groupingBy(i -> joined[i], TreeMap::new, Collectors.toList()))
              .values()
              .stream()
              .sorted(Comparator.comparingInt(List::size))
              .toList();
      if (bySize.size() == 1) {
        return links;
      }
      List<int[]> found =
          bySize.subList(0, bySize.size() - 1).parallelStream()
              .map(
                  members -> {
                    int probes = probes(members, bySize.size(), points.length);
                    return shortLink(points, groups, joined, members, probes);
                  })
              .sorted(Comparator.comparingDouble(link -> square(points, link)))
              .toList();
      for (int[] link : found) {
        if (sets.join(joined[link[0]], joined[link[1]])) {
          links.add(link);
        }
      }
    }
  }

  /**
   * How many samples of a piece are tried: an equal share of all, or its share by size if that is
   * more.
   */
  private static int probes(List<Integer> members, int pieces, int points) {
    double share = Math.max(1.0 / pieces, (double) members.size() / points);
    return (int) Scalars.clamp(share * PROBES, 1, MOST_PROBES_OF_A_PIECE);
  }

  /**
   * Finds the outside sample nearest to the probes, and then improves each end of the link once.
   */
  private static int[] shortLink(
      float[][] points, PointGroups groups, int[] pieces, List<Integer> members, int probes) {
    int own = pieces[members.get(0)];
    IntPredicate isOutside = i -> pieces[i] != own;
    int count = Math.min(probes, members.size());
    float[][] looking = new float[count][];
    Arrays.setAll(looking, n -> points[members.get((int) ((long) n * members.size() / count))]);
    int outside = nearest(groups, isOutside, looking);
    int inside = nearest(groups, isOutside.negate(), points[outside]);
    return new int[] {inside, nearest(groups, isOutside, points[inside])};
  }

  /** The wanted point that is nearest to any of some others. */
  private static int nearest(PointGroups groups, IntPredicate isWanted, float[]... others) {
    Nearest nearest = new Nearest(1);
    groups.forEachRow(
        others,
        (other, squares) -> {
          for (int i = 0; i < squares.length; i++) {
            if (squares[i] < nearest.bound() && isWanted.test(i)) {
              nearest.offer(i, squares[i]);
            }
          }
        });
    return nearest.point(0);
  }

  private static float square(float[][] points, int[] link) {
    return Floats.squaredDistance(points[link[0]], points[link[1]]);
  }
}
