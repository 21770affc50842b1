package geodesic.internal.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;

/**
 * A graph prepared for the distances from one place to all samples, by a contraction hierarchy
 * (Geisberger et al. 2008) and the sweeps of PHAST (Delling et al. 2011).
 *
 * <p>Samples with few links are taken out in rounds, and shortcuts between their neighbours keep
 * all distances. It departs from those papers in leaving a core, since a neighbour graph in many
 * dimensions would otherwise fill up with shortcuts. Only the core needs Dijkstra's heap. Safe for
 * many threads.
 */
final class ContractionHierarchy {
  /** A sample with more links stays, as their shortcuts would cost more than it does. */
  private static final int MOST_LINKS = 16;

  /** A search for ways round a sample's links settles at most so many samples. */
  private static final int WITNESSES = 24;

  /** Contraction ends with a round that takes out less than this share of the core. */
  private static final double LEAST_PROGRESS = 0.02;

  /** A sample that was taken out, with the links that it had then. */
  private record Contracted(int sample, int[] targets, double[] weights) {}

  private final Contracted[] order;
  private final int[] coreSamples;
  private final Links core;
  private final Queue<Dijkstra> idle = new ConcurrentLinkedQueue<>();

  ContractionHierarchy(Adjacency adjacency, double[] weights) {
    Links links = new Links(adjacency.starts, adjacency.targets, weights).withoutDetours();
    int[] left = IntStream.range(0, adjacency.size()).toArray();
    List<Contracted> contracted = new ArrayList<>();
    int before;
    do {
      before = left.length;
      BitSet chosen = links.independentSet(left);
      for (int sample : chosen.stream().toArray()) {
        contracted.add(links.of(sample));
      }
      links = links.bypassing(chosen).withoutDetours();
      left = Arrays.stream(left).filter(sample -> !chosen.get(sample)).toArray();
    } while (left.length < (1 - LEAST_PROGRESS) * before);
    order = contracted.toArray(Contracted[]::new);
    coreSamples = left;
    core = links;
  }

  /** The distance to every sample from the nearest of some, each of which starts at a distance. */
  double[] distancesFrom(int[] samples, double[] atStart) {
    double[] distances = new double[core.size()];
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
      for (int n = 0; here < Double.POSITIVE_INFINITY && n < one.targets.length; n++) {
        distances[one.targets[n]] = Math.min(distances[one.targets[n]], here + one.weights[n]);
      }
    }
  }

  private void searchCore(double[] distances) {
    int[] entries = Arrays.stream(coreSamples).filter(s -> Double.isFinite(distances[s])).toArray();
    Dijkstra search = Objects.requireNonNullElseGet(idle.poll(), core::search);
    search.start(entries, Arrays.stream(entries).mapToDouble(s -> distances[s]).toArray());
    while (search.open() > 0) {
      int settled = search.step();
      distances[settled] = search.distances()[settled];
    }
    idle.add(search);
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

  /** Weighted links in compressed rows, as in {@link Adjacency}. */
  private record Links(int[] starts, int[] targets, double[] weights) {
    int size() {
      return starts.length - 1;
    }

    int degree(int sample) {
      return starts[sample + 1] - starts[sample];
    }

    Dijkstra search() {
      return new Dijkstra(starts, targets, weights);
    }

    Contracted of(int sample) {
      return new Contracted(
          sample,
          Arrays.copyOfRange(targets, starts[sample], starts[sample + 1]),
          Arrays.copyOfRange(weights, starts[sample], starts[sample + 1]));
    }

    /** Some of the samples, of which no two are linked. Those with the fewest links go first. */
    BitSet independentSet(int[] samples) {
      BitSet chosen = new BitSet();
      Arrays.stream(samples)
          .filter(sample -> degree(sample) <= MOST_LINKS)
          .boxed()
          .sorted(Comparator.comparingInt(this::degree))
          .forEachOrdered(
              sample ->
                  chosen.set(
                      sample,
                      Arrays.stream(targets, starts[sample], starts[sample + 1])
                          .noneMatch(chosen::get)));
      return chosen;
    }

    /** With shortcuts in place of the links of an independent set. */
    Links bypassing(BitSet gone) {
      int most = targets.length + gone.stream().map(s -> degree(s) * degree(s)).sum();
      Links next = new Links(new int[starts.length], new int[most], new double[most]);
      double[] least = new double[size()];
      int count = 0;
      for (int from = 0; from < size(); from++) {
        for (int link = starts[from]; !gone.get(from) && link < starts[from + 1]; link++) {
          int via = targets[link];
          boolean isBypassed = gone.get(via);
          int end = isBypassed ? starts[via + 1] : link + 1;
          for (int last = isBypassed ? starts[via] : link; last < end; last++) {
            int to = targets[last];
            double weight = weights[last] + (isBypassed ? weights[link] : 0);
            if (to != from && least[to] == 0) {
              next.targets[count++] = to;
              least[to] = weight;
            }
            least[to] = Math.min(least[to], weight);
          }
        }
        Arrays.sort(next.targets, next.starts[from], count);
        for (int link = next.starts[from]; link < count; link++) {
          next.weights[link] = least[next.targets[link]];
          least[next.targets[link]] = 0;
        }
        next.starts[from + 1] = count;
      }
      return next;
    }

    /** Without the links that a short search finds a cheaper way round. */
    Links withoutDetours() {
      BitSet dropped = new BitSet();
      Dijkstra search = search();
      for (int from = 0; from < size(); from++) {
        search.start(new int[] {from}, new double[1]);
        double dearest = Arrays.stream(weights, starts[from], starts[from + 1]).max().orElse(0);
        for (int n = 0; n < WITNESSES && search.frontier() < dearest; n++) {
          search.step();
        }
        for (int link = starts[from]; link < starts[from + 1]; link++) {
          int to = targets[link];
          if (search.distances()[to] < weights[link]) {
            dropped.set(link);
            dropped.set(Arrays.binarySearch(targets, starts[to], starts[to + 1], from));
          }
        }
      }
      int kept = starts[size()] - dropped.cardinality();
      Links next = new Links(new int[starts.length], new int[kept], new double[kept]);
      for (int from = 0, count = 0; from < size(); next.starts[++from] = count) {
        for (int link = starts[from]; link < starts[from + 1]; link++) {
          if (!dropped.get(link)) {
            next.targets[count] = targets[link];
            next.weights[count++] = weights[link];
          }
        }
      }
      return next;
    }
  }
}
