package geodesic.internal.model;

import static geodesic.internal.model.ModelFormat.get;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import geodesic.internal.format.Tensor;
import geodesic.internal.graph.LinkCosts;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.graph.Walk;
import geodesic.internal.neighbours.InvertedIndex;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The part of a model's files that holds its {@link TrainingSamples}. */
final class SampleFormat {
  private static final Gson GSON = new Gson();

  private SampleFormat() {}

  static void put(Map<String, Tensor> tensors, JsonObject settings, TrainingSamples samples) {
    settings.addProperty("rough", samples.isRough());
    AdaptiveProjection network = samples.network();
    if (network != null) {
      tensors.put("sigma.weight", Tensor.of(network.sigmaWeights(), network.sigmaWeights().length));
      settings.addProperty("smallestSigma", network.smallestSigma());
    }
    if (samples.trust() != null) {
      settings.add("trust", GSON.toJsonTree(samples.trust()));
    }
    NeighbourGraph graph = samples.graph();
    int count = graph.points().length;
    int[] cellEnds = graph.index().cellEnds();
    tensors.put("samples.points", Tensor.ofRows(graph.points()));
    tensors.put("samples.cellEnds", Tensor.of(cellEnds, cellEnds.length));
    tensors.put(
        "samples.neighbours", Tensor.of(graph.neighbours(), count, NeighbourGraph.NEIGHBOURS));
    tensors.put("samples.joins", Tensor.of(graph.joins(), graph.joins().length / 2, 2));
    tensors.put("samples.bridges", Tensor.of(graph.bridges(), graph.bridges().length / 2, 2));
    LinkCosts costs = samples.diffusion();
    if (costs != null) {
      tensors.put("diffusion.costs", Tensor.of(costs.links(), costs.links().length));
      tensors.put("diffusion.rates", Tensor.of(costs.rates(), count));
      for (int scale = 0; scale < Walk.SCALES; scale++) {
        tensors.put("diffusion.sketch." + scale, Tensor.ofRows(costs.sketches()[scale]));
      }
    }
    TrainingSamples.Part part = samples.part();
    if (part != null) {
      tensors.put("samples.keys", Tensor.of(part.keys(), count));
      tensors.put("samples.seed", Tensor.of(new long[] {part.seed()}, 1));
    }
  }

  /** The samples of a model with this projection, or with none. */
  static TrainingSamples read(
      Map<String, Tensor> tensors, JsonObject settings, @Nullable LearnedProjection projection) {
    return new TrainingSamples(
        new NeighbourGraph(
            new InvertedIndex(
                get(tensors, "samples.points").floatRows(),
                get(tensors, "samples.cellEnds").ints()),
            get(tensors, "samples.neighbours").ints(),
            get(tensors, "samples.joins").ints(),
            get(tensors, "samples.bridges").ints()),
        projection == null
            ? null
            : new AdaptiveProjection(
                projection,
                get(tensors, "sigma.weight").floats(),
                settings.get("smallestSigma").getAsDouble()),
        settings.get("sigma").getAsDouble(),
        settings.get("rough").getAsBoolean(),
        GSON.fromJson(settings.get("trust"), Trust.class),
        tensors.containsKey("diffusion.costs") ? costs(tensors) : null,
        tensors.containsKey("samples.keys")
            ? new TrainingSamples.Part(
                get(tensors, "samples.keys").longs(), get(tensors, "samples.seed").longs()[0])
            : null);
  }

  private static LinkCosts costs(Map<String, Tensor> tensors) {
    return new LinkCosts(
        get(tensors, "diffusion.costs").floats(),
        get(tensors, "diffusion.rates").floats(),
        2,
        IntStream.range(0, Walk.SCALES)
            .mapToObj(scale -> get(tensors, "diffusion.sketch." + scale).floatRows())
            .toArray(float[][][]::new));
  }
}
