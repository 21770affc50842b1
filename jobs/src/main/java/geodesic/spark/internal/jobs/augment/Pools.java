package geodesic.spark.internal.jobs.augment;

import geodesic.model.ManifoldModel;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;

/** Gives each chunk of samples the points from which it draws their ends. */
interface Pools {
  /** A chunk's points, and the numbers of its samples. */
  record Pool(Pairing pairing, Ranges samples) {}

  /** So many samples are made together. */
  int BATCH = 252;

  /** The number of chunks, where about so many are wanted. */
  int chunks(int wanted);

  /** One pool in each partition of a wave. */
  JavaRDD<Pool> of(Wave wave, int wanted, Broadcast<SharedSolvers> solvers);

  Footprint footprint(int wanted);

  /** All the points, or a sample that has each class. */
  PointSet known();

  /** Lines for the user on the points that are not used, and on how far labels spread. */
  List<String> notes();

  /** The one pool of all the points. It is broadcast, and nothing is shuffled. */
  record Whole(SparkSession spark, Pairing pairing, long count, List<String> notes)
      implements Pools {
    static Whole of(PointTable table, int label, AugmentOptions options, ManifoldModel model) {
      PointSet points = PointSet.collect(KeyedPoint.of(table.rows(), label));
      ClassSizes classes = ClassSizes.of(points, options);
      Pairing pairing =
          new Pairing(
              points, classes.quotas(options), 0, options, model, Spreading.of(model, options));
      return new Whole(
          table.rows().sparkSession(),
          pairing,
          options.count(),
          Stream.concat(classes.notes().stream(), pairing.notes().stream()).toList());
    }

    @Override
    public int chunks(int wanted) {
      return wanted;
    }

    @Override
    public JavaRDD<Pool> of(Wave wave, int wanted, Broadcast<SharedSolvers> solvers) {
      Broadcast<Pairing> shared = Transfers.broadcast(spark.sparkContext(), pairing);
      long samples = count;
      return wave.tasks(spark)
          .map(
              chunk -> new Pool(shared.value(), Ranges.part(samples, chunk, wave.chunks(), BATCH)));
    }

    @Override
    public Footprint footprint(int wanted) {
      return Footprint.NONE;
    }

    @Override
    public PointSet known() {
      return pairing.points;
    }
  }
}
