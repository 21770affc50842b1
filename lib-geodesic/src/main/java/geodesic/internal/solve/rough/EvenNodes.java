package geodesic.internal.solve.rough;

import geodesic.internal.network.Floats;
import java.util.Arrays;

/** The nodes of a path between fixed ends, which are spaced evenly again after each move. */
final class EvenNodes {
  /** Nodes are respaced while the longest chord is more than this many times the shortest. */
  private static final float UNEVEN = 1.09f;

  /**
   * Equal steps along a line give unequal chords where it bends, so respacing is repeated up to so
   * many times.
   */
  private static final int RESPACINGS = 4;

  /** The K + 1 nodes. The first and the last are never written. */
  final float[][] nodes;

  /** Where a step puts the nodes, before they are spaced evenly. */
  final float[][] moved;

  private final int segments;

  /** For each node, the Euclidean length before it. */
  private final float[] reached;

  EvenNodes(float[][] start) {
    segments = start.length - 1;
    nodes = Arrays.stream(start).map(float[]::clone).toArray(float[][]::new);
    moved = Floats.zeros(segments + 1, nodes[0].length);
    moved[0] = nodes[0];
    moved[segments] = nodes[segments];
    reached = new float[segments + 1];
    measureChords(nodes);
  }

  /** The sum of the Euclidean chords. */
  float length() {
    return reached[segments];
  }

  /** Each node's share of the Euclidean length, times the number of segments. */
  float[] places() {
    float[] places = new float[segments + 1];
    for (int k = 0; k <= segments; k++) {
      places[k] = length() > 0 ? segments * reached[k] / length() : k;
    }
    return places;
  }

  /** Sets {@link #moved} to the nodes as they are. */
  void standStill() {
    for (int k = 1; k < segments; k++) {
      System.arraycopy(nodes[k], 0, moved[k], 0, nodes[k].length);
    }
  }

  /** Puts the nodes on the line through {@link #moved}, with even Euclidean chords. */
  void respace() {
    measureChords(moved);
    respace(reached);
    for (int round = 0; round < RESPACINGS && unevenness() > UNEVEN; round++) {
      standStill();
      respace(reached);
    }
  }

  /** Puts the nodes at equal steps under any metric, given the length before each moved node. */
  void respace(float[] lengths) {
    int n = 1;
    for (int k = 1; k < segments; k++) {
      float place = lengths[segments] * k / segments;
      while (n < segments && lengths[n] < place) {
        n++;
      }
      float piece = lengths[n] - lengths[n - 1];
      float share = piece > 0 ? (place - lengths[n - 1]) / piece : 0;
      Floats.combine(nodes[k], 1 - share, moved[n - 1], share, moved[n]);
    }
    measureChords(nodes);
  }

  private void measureChords(float[][] line) {
    for (int k = 1; k <= segments; k++) {
      reached[k] = reached[k - 1] + Floats.distance(line[k - 1], line[k]);
    }
  }

  /** The ratio of the longest chord to the shortest. */
  private float unevenness() {
    float longest = 0;
    float shortest = Float.POSITIVE_INFINITY;
    for (int k = 1; k <= segments; k++) {
      longest = Math.max(longest, reached[k] - reached[k - 1]);
      shortest = Math.min(shortest, reached[k] - reached[k - 1]);
    }
    return longest / shortest;
  }
}
