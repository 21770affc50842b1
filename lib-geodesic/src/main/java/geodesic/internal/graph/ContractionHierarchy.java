package geodesic.internal.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A graph prepared for one-to-all distances, by a contraction hierarchy (Geisberger et al. 2008)
 * and the sweeps of PHAST (Delling et al. 2011).
 *
 * <p>Samples with few links are contracted in rounds: they are removed, and shortcuts between their
 * neighbours preserve all distances. Unlike in those papers, a core is left uncontracted, since a
 * neighbour graph in many dimensions would otherwise fill up with shortcuts. Only the core is
 * searched by {@link Dijkstra}. Safe for many threads.
 */
final class ContractionHierarchy {
  /**
   * A sample with more links stays in the core, since its shortcuts would cost more than they save.
   */
  private static final int MOST_LINKS = 16;

  /**
   * A witness search, which looks for a cheaper way round a link, settles at most so many samples.
   */
  private static final int WITNESSES = 24;

  /** Contraction ends after a round that removes less than this share of the remaining samples. */
  private static final double LEAST_PROGRESS = 0.02;

  /** A contracted sample, with the links that it had when it was removed. */
  private record Contracted(int sample, int[] targets, double[] weights) {}

  private final Contracted[] order;
  private final int[] coreSamples;
  private final SearchPool coreSearches;
  private final int size;

  ContractionHierarchy(Graph graph, double[] weights) {
    size = graph.size();
    Level level = new Level(graph, weights).withoutDetours();
    int[] left = IntStream.range(0, size).toArray();
    List<Contracted> contracted = new ArrayList<>();
    int before;
    do {
      before = left.length;
      BitSet chosen = level.independentSet(left);
      for (int sample : chosen.stream().toArray()) {
        contracted.add(level.contracted(sample));
      }
      level = level.bypassing(chosen).withoutDetours();
      left = Arrays.stream(left).filter(sample -> !chosen.get(sample)).toArray();
    } while (left.length < (1 - LEAST_PROGRESS) * before);
    order = contracted.toArray(Contracted[]::new);
    coreSamples = left;
    coreSearches = new SearchPool(level::newSearch);
  }

  /**
   * The distance to every sample from the nearest of some sources, each with an initial distance.
   */
  double[] distancesFrom(int[] samples, double[] atStart) {
    double[] distances = new double[size];
    Arrays.fill(distances, Double.POSITIVE_INFINITY);
    for (int n = 0; n < samples.length; n++) {
      distances[samples[n]] = atStart[n];
    }
    sweepUp(distances);
    searchCore(distances);
    sweepDown(distances);
    return distances;
  }

  private void sweepUp(double[] distances) {
    for (Contracted one : order) {
      double here = distances[one.sample];
      if (here == Double.POSITIVE_INFINITY) {
        continue;
      }
      for (int n = 0; n < one.targets.length; n++) {
        distances[one.targets[n]] = Math.min(distances[one.targets[n]], here + one.weights[n]);
      }
    }
  }

  private void searchCore(double[] distances) {
    int[] entries = Arrays.stream(coreSamples).filter(s -> Double.isFinite(distances[s])).toArray();
    coreSearches.lend(
        search -> {
          search.start(entries, Arrays.stream(entries).mapToDouble(s -> distances[s]).toArray());
          while (search.open() > 0) {
            int settled = search.step();
            distances[settled] = search.distances()[settled];
          }
          return distances;
        });
  }

  private void sweepDown(double[] distances) {
    for (int place = order.length - 1; place >= 0; place--) {
      Contracted one = order[place];
      double least = distances[one.sample];
      for (int n = 0; n < one.targets.length; n++) {
        double through = distances[one.targets[n]] + one.weights[n];
        least = through < least ? through : least;
      }
      distances[one.sample] = least;
    }
  }

  /** The graph after some rounds of contraction. Contracted samples have no links in it. */
  private record Level(Graph graph, double[] weights) {
    Dijkstra newSearch() {
      return new Dijkstra(graph, weights);
    }

    Contracted contracted(int sample) {
      return new Contracted(
          sample,
          graph.neighbours(sample),
          Arrays.copyOfRange(weights, graph.start(sample), graph.end(sample)));
    }

    /** Chooses greedily some samples of which no two are linked, those with fewest links first. */
    BitSet independentSet(int[] samples) {
      List<Integer> candidates =
          Arrays.stream(samples)
              .filter(sample -> graph.degree(sample) <= MOST_LINKS)
              .boxed()
              .sorted(Comparator.comparingInt(graph::degree))
              .toList();
      BitSet chosen = new BitSet();
      for (int sample : candidates) {
        if (Arrays.stream(graph.neighbours(sample)).noneMatch(chosen::get)) {
          chosen.set(sample);
        }
      }
      return chosen;
    }

    /** Removes an independent set, and adds a shortcut for each way through one of its samples. */
    Level bypassing(BitSet gone) {
      int shortcuts = gone.stream().map(s -> graph.degree(s) * graph.degree(s)).sum();
      Rows rows = new Rows(graph.size(), graph.linkCount() + shortcuts);
      for (int from = 0; from < graph.size(); from++) {
        if (!gone.get(from)) {
          for (int link = graph.start(from); link < graph.end(from); link++) {
            addOrBypass(rows, link, gone);
          }
        }
        rows.endRow();
      }
      return rows.toLevel();
    }

    private void addOrBypass(Rows rows, int link, BitSet gone) {
      int via = graph.target(link);
      if (!gone.get(via)) {
        rows.add(via, weights[link]);
        return;
      }
      for (int onward = graph.start(via); onward < graph.end(via); onward++) {
        rows.add(graph.target(onward), weights[link] + weights[onward]);
      }
    }

    /** Drops each link for which a short witness search finds a cheaper way. */
    Level withoutDetours() {
      BitSet dropped = detours();
      Rows rows = new Rows(graph.size(), graph.linkCount() - dropped.cardinality());
      for (int from = 0; from < graph.size(); from++) {
        for (int link = graph.start(from); link < graph.end(from); link++) {
          if (!dropped.get(link)) {
            rows.add(graph.target(link), weights[link]);
          }
        }
        rows.endRow();
      }
      return rows.toLevel();
    }

    private BitSet detours() {
      BitSet detours = new BitSet();
      Dijkstra search = newSearch();
      for (int from = 0; from < graph.size(); from++) {
        search.start(from);
        double heaviest =
            Arrays.stream(weights, graph.start(from), graph.end(from)).max().orElse(0);
        for (int n = 0; n < WITNESSES && search.frontier() < heaviest; n++) {
          search.step();
        }
        for (int link = graph.start(from); link < graph.end(from); link++) {
          int to = graph.target(link);
          if (search.distances()[to] < weights[link]) {
            detours.set(link);
            detours.set(graph.link(to, from));
          }
        }
      }
      return detours;
    }
  }

  /** Builds a level row by row. It drops loops, and keeps the cheapest of parallel links. */
  private static final class Rows {
    private final int[] starts;
    private final int[] targets;
    private final double[] weights;

    /** The weight from the current row's sample to each other; 0 where there is no link yet. */
    private final double[] cheapest;

    private int row;
    private int count;

    Rows(int size, int mostLinks) {
      starts = new int[size + 1];
      targets = new int[mostLinks];
      weights = new double[mostLinks];
      cheapest = new double[size];
    }

    void add(int to, double weight) {
      if (to == row) {
        return;
      }
      if (cheapest[to] == 0) {
        targets[count++] = to;
        cheapest[to] = weight;
      } else if (weight < cheapest[to]) {
        cheapest[to] = weight;
      }
    }

    void endRow() {
      Arrays.sort(targets, starts[row], count);
      for (int link = starts[row]; link < count; link++) {
        weights[link] = cheapest[targets[link]];
        cheapest[targets[link]] = 0;
      }
      row++;
      starts[row] = count;
    }

    Level toLevel() {
      return new Level(new Graph(starts, targets), weights);
    }
  }
}
