package geodesic.spark.internal.jobs.graph;

import geodesic.internal.format.Safetensors;
import geodesic.internal.graph.KeyIndex;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.graph.NeighbourLists;
import geodesic.internal.graph.PointGraph;
import geodesic.internal.graph.PointLinks;
import geodesic.internal.graph.ShardLinks;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * Builds the k-nearest-neighbour graph of all points, and weighs its links under the diffusion
 * metric. The coordinates stay on the executors, and the driver gets only links.
 *
 * @param samples the model's graph
 * @param sampleKeys the key of each of its samples
 */
public record GraphJob(
    NeighbourGraph samples,
    long[] sampleKeys,
    GraphMemory memory,
    ResumeState state,
    Feedback feedback) {
  /**
   * The graph.
   *
   * @param sketches each sample's row of the random walk's sketch, as [scale][sample]
   */
  public record Result(PointGraph graph, float[][][] sketches) {}

  /**
   * Builds a graph, or extends one.
   *
   * @param points must include the model's samples. Those in the known graph must not be queries.
   * @param count about how many distinct points there are
   * @param queries about how many of those are queries
   */
  public Result run(JavaRDD<Placed> points, long count, long queries, @Nullable PointLinks known) {
    JoinPlan plan = JoinPlan.of(samples, sampleKeys, count, NeighbourGraph.NEIGHBOURS);
    // Saved results are reused only by a run with the same plan.
    String name =
        Integer.toHexString(
            Objects.hash(
                plan.cells().fingerprint(), plan.probes(), known == null ? 0 : known.size()));
    PointLinks links = link(points, count, plan, name, new NeighbourLists(known, (int) queries));
    return new WalkJob(links, verticesOfSamples(links))
        .run(points.context(), memory.walkWidth(links.size()), state, "walk-" + name, feedback);
  }

  private PointLinks link(
      JavaRDD<Placed> points, long count, JoinPlan plan, String name, NeighbourLists lists) {
    long[] sorted = Arrays.stream(sampleKeys).sorted().toArray();
    Broadcast<long[]> keys = Transfers.broadcast(points.context(), sorted);
    Broadcast<JoinPlan> shared = Transfers.broadcast(points.context(), plan);
    int cells = plan.cells().size();
    JavaRDD<byte[]> found =
        CellJoin.of(
            points,
            CellJoin.shuffledBytes(count, samples.points()[0].length),
            shared,
            (members, guests) -> {
              long[] ofSamples = keys.value();
              Shard shard =
                  new Shard(members, cells, count, key -> Arrays.binarySearch(ofSamples, key) >= 0);
              return List.of(Safetensors.write(ShardLinker.link(shard, guests).tensors()))
                  .iterator();
            });
    try (Progress progress = feedback.progress("Linking", "shards of the points", plan.shards())) {
      new SavedResults(state, "links-" + name, progress)
          .forEach(found, tensors -> lists.add(ShardLinks.of(tensors)));
      return lists.finish(samples, sampleKeys);
    } finally {
      keys.destroy();
      shared.destroy();
    }
  }

  private int[] verticesOfSamples(PointLinks links) {
    KeyIndex places = KeyIndex.of(sampleKeys);
    int[] vertices = new int[sampleKeys.length];
    for (int vertex = 0; vertex < links.size(); vertex++) {
      int sample = places.find(links.keys()[vertex]);
      if (sample >= 0) {
        vertices[sample] = vertex;
      }
    }
    return vertices;
  }
}
