package geodesic.spark.internal.jobs.evaluate;

import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.embedding.SampleVectors;
import geodesic.internal.embedding.Surroundings;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.labels.GraphScores;
import geodesic.internal.solve.Endpoint;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** The points of a {@link LabelledSample} as a model sees them. Each is known by its index. */
final class SampleOnGraph {
  final SampleVectors table;

  /** In normalised coordinates. */
  final float[][] positions;

  /** Those of {@code embed}. A point that is too far out to have one gets zeros. */
  final float[][] vectors;

  private final NeighbourGraph graph;
  private final int[] classes;
  private final @Nullable Surroundings[] surroundings;

  SampleOnGraph(LabelledSample sample, ManifoldModel model) {
    graph = Objects.requireNonNull(model.contents().samples()).graph();
    classes = sample.classes();
    table = new SampleVectors(model, DiffusionEmbedding.DEFAULT_SIZE);
    Endpoint[] ends = model.routers().under(Metric.euclidean()).locate(sample.points());
    positions = Arrays.stream(ends).map(Endpoint::position).toArray(float[][]::new);
    surroundings = new Surroundings[ends.length];
    vectors = new float[ends.length][];
    for (int i = 0; i < ends.length; i++) {
      Surroundings around = Surroundings.of(ends[i], graph);
      surroundings[i] = around;
      vectors[i] = around == null ? new float[table.size()] : table.of(around);
    }
  }

  /** The class that label spreading from some points gives to a point, or -1 if none arrives. */
  IntUnaryOperator spreadFrom(int[] labelled) {
    int[] usable = Arrays.stream(labelled).filter(i -> surroundings[i] != null).toArray();
    GraphScores scores =
        GraphScores.bySpreading(
            graph,
            Arrays.stream(usable).mapToObj(i -> surroundings[i]).toArray(Surroundings[]::new),
            Arrays.stream(usable).map(i -> classes[i]).toArray());
    return index -> {
      Surroundings around = surroundings[index];
      return around == null ? -1 : scores.bestClass(around);
    };
  }
}
