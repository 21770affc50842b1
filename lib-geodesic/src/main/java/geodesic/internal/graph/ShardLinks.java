package geodesic.internal.graph;

import geodesic.internal.format.Tensor;
import java.util.Map;
import java.util.Objects;

/**
 * The result of the neighbour search in one shard of the points. A place is an index into the
 * shard's own points, and -1 stands for none. Lengths are in normalised coordinates.
 *
 * @param keys of the shard's own points, cell after cell
 * @param leaders for each of them, the place of the first in its group of near-copies
 * @param anchors for each of them, the place of a near sample of the model
 * @param askers the keys of the points that searched here, from this shard or another
 * @param neighbours for each of those in turn, {@link NeighbourGraph#NEIGHBOURS} places, nearest
 *     first. A near-copy has its leader, and then the nearest of its group.
 */
public record ShardLinks(
    long[] keys,
    int[] leaders,
    int[] anchors,
    float[] anchorLengths,
    long[] askers,
    int[] neighbours,
    float[] lengths) {
  public Map<String, Tensor> tensors() {
    return Map.of(
        "keys", Tensor.of(keys, keys.length),
        "leaders", Tensor.of(leaders, keys.length),
        "anchors", Tensor.of(anchors, keys.length),
        "anchorLengths", Tensor.of(anchorLengths, keys.length),
        "askers", Tensor.of(askers, askers.length),
        "neighbours", Tensor.of(neighbours, neighbours.length),
        "lengths", Tensor.of(lengths, lengths.length));
  }

  public static ShardLinks of(Map<String, Tensor> tensors) {
    return new ShardLinks(
        Objects.requireNonNull(tensors.get("keys")).longs(),
        Objects.requireNonNull(tensors.get("leaders")).ints(),
        Objects.requireNonNull(tensors.get("anchors")).ints(),
        Objects.requireNonNull(tensors.get("anchorLengths")).floats(),
        Objects.requireNonNull(tensors.get("askers")).longs(),
        Objects.requireNonNull(tensors.get("neighbours")).ints(),
        Objects.requireNonNull(tensors.get("lengths")).floats());
  }
}
