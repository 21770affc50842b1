package geodesic.internal.graph;

import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.List;

public final class TestGraphs {
  private TestGraphs() {}

  public static NeighbourGraph of(List<double[]> points) {
    InvertedIndex index = InvertedIndex.of(points.stream().map(Floats::of).toArray(float[][]::new));
    return NeighbourGraph.of(
        index,
        Arrays.stream(index.nearest(index.points(), NeighbourGraph.NEIGHBOURS + 1, -1))
            .flatMapToInt(found -> Arrays.stream(found.points()).skip(1))
            .toArray());
  }
}
