package geodesic.internal.solve;

import geodesic.internal.graph.Dijkstra;
import geodesic.internal.graph.TriangleBounds;
import geodesic.internal.graph.WeightedGraph;
import geodesic.internal.solve.GraphRouter.Route;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The search for the shortest route between two ends. It is a bidirectional Dijkstra search until
 * the graph has its {@link TriangleBounds}, and then A*, which is about ten times as fast. Both
 * give the same route, so a result does not depend on how many pairs came before it.
 *
 * @param direct the weight of the link between the two ends; infinite if they have none
 */
record RouteSearch(WeightedGraph graph, Endpoint from, Endpoint to, double direct) {
  Route find() {
    TriangleBounds bounds = graph.boundsForOneMoreRoute();
    return graph.search(
        ahead -> {
          Route guided = bounds == null ? null : guided(ahead, bounds);
          return guided != null ? guided : graph.search(back -> bidirectional(ahead, back));
        });
  }

  private Route bidirectional(Dijkstra ahead, Dijkstra back) {
    ahead.start(from.samples(), from.weights());
    back.start(to.samples(), to.weights());
    double[] forwards = ahead.distances();
    double[] backwards = back.distances();
    double best = direct;
    int meeting = -1;
    for (int sample : from.samples()) {
      if (forwards[sample] + backwards[sample] < best) {
        best = forwards[sample] + backwards[sample];
        meeting = sample;
      }
    }
    while (ahead.frontier() + back.frontier() < best) {
      boolean isAhead = ahead.open() <= back.open();
      int met = isAhead ? ahead.stepTowards(backwards, best) : back.stepTowards(forwards, best);
      if (met >= 0) {
        best = forwards[met] + backwards[met];
        meeting = met;
      }
    }
    int[] first = stopsUpTo(ahead, meeting);
    int[] second = meeting < 0 ? first : stopsUpTo(back, back.parent(meeting));
    int[] stops = Arrays.copyOf(first, first.length + second.length);
    for (int n = 0; n < second.length; n++) {
      stops[stops.length - 1 - n] = second[n];
    }
    return new Route(stops, best);
  }

  /**
   * The route by A*. It is null if another is just as short, as the two searches may then differ.
   */
  private @Nullable Route guided(Dijkstra search, TriangleBounds bounds) {
    int[] exits = to.samples();
    search.start(from.samples(), from.weights(), bounds.towards(exits, to.weights()));
    double best = direct;
    int last = -1;
    boolean isTied = false;
    // Equality lets the search settle every vertex of every shortest route.
    while (search.open() > 0 && search.frontier() <= best) {
      if (search.frontier() > graph.largestExactSum()) {
        // Rounding would break the consistency of the bounds.
        return null;
      }
      int sample = search.step();
      for (int n = 0; n < exits.length; n++) {
        if (exits[n] == sample && search.distances()[sample] + to.weights()[n] <= best) {
          double through = search.distances()[sample] + to.weights()[n];
          isTied = through == best;
          best = through;
          last = sample;
        }
      }
    }
    int[] stops = stopsUpTo(search, last);
    for (int stop : stops) {
      isTied |= search.shortestLinksInto(stop) + (isEntry(search, stop) ? 1 : 0) > 1;
    }
    return isTied ? null : new Route(stops, best);
  }

  /** Whether the first end's own link to a sample is a shortest way to it. */
  private boolean isEntry(Dijkstra search, int sample) {
    for (int n = 0; n < from.samples().length; n++) {
      if (from.samples()[n] == sample && from.weights()[n] == search.distances()[sample]) {
        return true;
      }
    }
    return false;
  }

  /** The samples from a search's start up to one that it has reached; none for -1. */
  private static int[] stopsUpTo(Dijkstra search, int last) {
    int count = 0;
    for (int at = last; at >= 0; at = search.parent(at)) {
      count++;
    }
    int[] stops = new int[count];
    for (int at = last; at >= 0; at = search.parent(at)) {
      stops[--count] = at;
    }
    return stops;
  }
}
