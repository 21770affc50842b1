package geodesic.internal.shells;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The reverse Cuthill-McKee ordering, which numbers a graph's neighbours close to each other. */
record CuthillMcKee(int[][] neighbours) {
  /** The graph in which all members of a clique are neighbours. */
  static CuthillMcKee of(int size, int[][] cliques) {
    List<Set<Integer>> sets = Stream.<Set<Integer>>generate(TreeSet::new).limit(size).toList();
    for (int[] clique : cliques) {
      for (int member : clique) {
        Arrays.stream(clique).forEach(sets.get(member)::add);
      }
    }
    Comparator<Integer> byDegree = Comparator.comparingInt(node -> sets.get(node).size());
    return new CuthillMcKee(
        sets.stream()
            .map(set -> set.stream().sorted(byDegree).mapToInt(node -> node).toArray())
            .toArray(int[][]::new));
  }

  /** The nodes of a start's connected component, in breadth-first order. */
  List<Integer> reachedFrom(int start) {
    boolean[] seen = new boolean[neighbours.length];
    List<Integer> order = new ArrayList<>(List.of(start));
    seen[start] = true;
    for (int n = 0; n < order.size(); n++) {
      for (int next : neighbours[order.get(n)]) {
        if (!seen[next]) {
          seen[next] = true;
          order.add(next);
        }
      }
    }
    return order;
  }

  /** Each node's new number, in a connected graph. */
  int[] numbers() {
    int last = neighbours.length - 1;
    // Two searches from the last node found give a pseudo-peripheral node to start from.
    int far = reachedFrom(0).get(last);
    int start = reachedFrom(far).get(last);
    List<Integer> order = reachedFrom(start);
    int[] numbers = new int[neighbours.length];
    for (int n = 0; n <= last; n++) {
      numbers[order.get(n)] = last - n;
    }
    return numbers;
  }
}
