package geodesic.spark.internal.jobs.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Divides space into blocks that each hold about equally many points, by a k-d tree over a sample
 * of them. Only the coordinates that vary most are used. A leaf that cannot be split, since its
 * points are copies, is divided by their ids.
 */
public final class KdPartition implements Serializable {
  /** With so many sampled points for each block, the blocks' sizes vary by an eighth. */
  public static final int SAMPLED_PER_BLOCK = 64;

  private static final long serialVersionUID = 1L;

  /** Cuts along further coordinates would be rare, and the sample is kept small. */
  private static final int MOST_AXES = 16;

  private final int[] axes;
  private final Node root;
  private final ArrayList<Double> shares = new ArrayList<>();

  private sealed interface Node extends Serializable {}

  /** Points below the threshold lie in the first half. */
  private record Split(int axis, double threshold, Node below, Node rest) implements Node {}

  private record Leaf(int firstBlock, int blocks) implements Node {}

  /**
   * Divides a sample.
   *
   * @param keys finite points, as {@link #key} gives them for the axes
   * @param blocks about how many blocks are wanted
   */
  public KdPartition(int[] axes, List<double[]> keys, int blocks) {
    this.axes = axes;
    // A resumed run must find the same blocks, in whatever order it reads the points.
    List<double[]> sorted = new ArrayList<>(keys);
    sorted.sort(Arrays::compare);
    root = divide(sorted, Math.max(2, (double) keys.size() / blocks), keys.size());
  }

  /** The coordinates in which some finite points vary most. */
  public static int[] axes(List<double[]> points, int dimension) {
    double[] spreads =
        IntStream.range(0, dimension).mapToDouble(f -> -variance(points, f)).toArray();
    return IntStream.range(0, dimension)
        .boxed()
        .sorted(Comparator.comparingDouble(f -> spreads[f]))
        .limit(MOST_AXES)
        .mapToInt(f -> f)
        .toArray();
  }

  /** What a partition needs of a point. */
  public static double[] key(double[] point, int[] axes) {
    return Arrays.stream(axes).mapToDouble(f -> point[f]).toArray();
  }

  private static double variance(List<double[]> points, int f) {
    double mean = points.stream().mapToDouble(point -> point[f]).average().orElse(0);
    return points.stream().mapToDouble(point -> (point[f] - mean) * (point[f] - mean)).sum();
  }

  private Node divide(List<double[]> keys, double perBlock, int total) {
    int blocks = (int) Math.max(1, Math.round(keys.size() / perBlock));
    for (int axis : blocks == 1 ? new int[0] : axes(keys, axes.length)) {
      keys.sort(Comparator.comparingDouble(key -> key[axis]));
      int cut = cut(keys, axis, (int) ((long) keys.size() * (blocks / 2) / blocks));
      if (cut > 0) {
        double threshold = keys.get(cut)[axis];
        Node below = divide(keys.subList(0, cut), perBlock, total);
        return new Split(
            axes[axis], threshold, below, divide(keys.subList(cut, keys.size()), perBlock, total));
      }
    }
    Leaf leaf = new Leaf(shares.size(), blocks);
    shares.addAll(
        Collections.nCopies(blocks, Math.max(1.0, keys.size()) / Math.max(1, total) / blocks));
    return leaf;
  }

  /** The place nearest to a wanted one where sorted keys differ, with two on each side; else 0. */
  private static int cut(List<double[]> keys, int axis, int wanted) {
    for (int offset = 0; offset < keys.size(); offset++) {
      for (int at : new int[] {wanted - offset, wanted + offset}) {
        if (at >= 2 && at <= keys.size() - 2 && keys.get(at - 1)[axis] < keys.get(at)[axis]) {
          return at;
        }
      }
    }
    return 0;
  }

  /** The number of blocks. */
  public int size() {
    return shares.size();
  }

  /** The share of the sample that lay in a block. */
  public double share(int block) {
    return shares.get(block);
  }

  /** The block of a point with some id, by its coordinates. */
  public int blockOf(IntToDoubleFunction point, String id) {
    Node node = root;
    while (node instanceof Split split) {
      node = point.applyAsDouble(split.axis) < split.threshold ? split.below : split.rest;
    }
    Leaf leaf = (Leaf) node;
    return leaf.firstBlock + (leaf.blocks == 1 ? 0 : Shuffles.part(id, leaf.blocks));
  }

  /** Marks every block that can hold a point within some distance of a finite one. */
  public void markAround(IntToDoubleFunction point, double radius, BitSet blocks) {
    mark(root, point, radius, blocks);
  }

  private static void mark(Node node, IntToDoubleFunction point, double radius, BitSet blocks) {
    if (node instanceof Split split) {
      double beyond = point.applyAsDouble(split.axis) - split.threshold;
      if (beyond < radius) {
        mark(split.below, point, radius, blocks);
      }
      if (beyond >= -radius) {
        mark(split.rest, point, radius, blocks);
      }
    } else if (node instanceof Leaf leaf) {
      blocks.set(leaf.firstBlock, leaf.firstBlock + leaf.blocks);
    }
  }
}
