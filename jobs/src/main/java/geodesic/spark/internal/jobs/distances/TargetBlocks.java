package geodesic.spark.internal.jobs.distances;

import geodesic.internal.network.Floats;
import geodesic.internal.solve.Endpoint;
import geodesic.metric.Metric;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.KdPartition;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.models.Geometry;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;

/**
 * Says which blocks hold a target, and which can hold a source's nearest targets.
 *
 * <p>For straight lines, the blocks divide the points' own space. For routes they divide the
 * graph's samples, and a target lies in the block of each sample that it is linked to. A route to a
 * target ends with such a link, so the blocks of the samples near a source hold all the targets
 * near it.
 */
record TargetBlocks(KdPartition partition, Broadcast<SharedSolvers> solvers)
    implements Serializable {
  /** A target's samples, or a source's, lie in about so many blocks. */
  static final double BLOCKS_OF_A_POINT = 2;

  /** Divides the targets by a sample of them. */
  static TargetBlocks of(TablePlan plan) {
    Broadcast<SharedSolvers> solvers = plan.shared().solvers();
    boolean areRoutes = plan.work().areRoutes();
    PointSet known = plan.shared().targets().value().set;
    List<double[]> some =
        areRoutes
            ? Arrays.stream(solvers.value().geometry().model().contents().graph().points()).toList()
            : known.finite().mapToObj(index -> known.points()[index]).toList();
    int[] axes =
        KdPartition.axes(some, areRoutes ? some.get(0).length : plan.targets().table().dimension());
    int count = plan.targets().blocks();
    JavaRDD<KeyedPoint> sample =
        KeyedPoint.sample(plan.targets().table(), (long) KdPartition.SAMPLED_PER_BLOCK * count);
    List<double[]> keys =
        Transfers.collect(
            LocatedPoint.of(sample, solvers, areRoutes)
                .filter(LocatedPoint::hasPlace)
                .map(
                    target -> {
                      Endpoint entry = target.entry();
                      return KdPartition.key(
                          entry == null
                              ? target.point().z()
                              : Floats.widened(samples(solvers)[entry.samples()[0]]),
                          axes);
                    }));
    return new TargetBlocks(new KdPartition(axes, keys, count), solvers);
  }

  int size() {
    return partition.size();
  }

  /** The blocks that hold a target: at least one, in increasing order. */
  int[] ofTarget(LocatedPoint target) {
    String id = target.point().key();
    Endpoint entry = target.entry();
    if (!target.hasPlace()) {
      return new int[] {Shuffles.part(id, size())};
    }
    if (entry == null) {
      return new int[] {partition.blockOf(f -> target.point().z()[f], id)};
    }
    float[][] samples = samples(solvers);
    return Arrays.stream(entry.samples())
        .map(sample -> partition.blockOf(f -> samples[sample][f], id))
        .sorted()
        .distinct()
        .toArray();
  }

  /**
   * The blocks that can hold a target within a radius of a source, as {@link PairDistances#radius}
   * gave it.
   */
  int[] around(LocatedPoint source, double radius) {
    Geometry geometry = solvers.value().geometry();
    Endpoint entry = source.entry();
    BitSet blocks = new BitSet();
    if (Double.isInfinite(radius)
        || (entry == null && !geometry.metric().equals(Metric.euclidean()))) {
      // Points that decode to similar data can lie anywhere.
      blocks.set(0, size());
    } else if (entry == null) {
      partition.markAround(f -> source.point().z()[f], Math.nextUp(radius), blocks);
    } else {
      float[][] samples = samples(solvers);
      for (int sample : geometry.router().samplesAround(entry, radius)) {
        partition.markAround(f -> samples[sample][f], 0, blocks);
      }
    }
    return blocks.stream().toArray();
  }

  private static float[][] samples(Broadcast<SharedSolvers> solvers) {
    return Objects.requireNonNull(solvers.value().geometry().model().contents().samples())
        .graph()
        .points();
  }
}
