package geodesic.spark.internal.jobs.table;

import geodesic.spark.internal.io.RowSource;
import geodesic.spark.internal.io.dataframe.FrameRows;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** The requests of a table that answers each with one row. */
public interface Requests {
  /** The columns of {@link Request#cells}. */
  StructType cells();

  long count();

  /** Those of a wave's chunks, with their vectors. */
  JavaRDD<Request> of(Wave wave);

  Footprint footprint(int chunks);

  /**
   * One request for each of some rows.
   *
   * @param width how many columns are cells. Any further ones hold vectors of the given dimension,
   *     which come before those of the keys.
   */
  record Listed(
      IdJoin join, RowSource rows, long count, int width, int dimension, List<IdJoin.Key> keys)
      implements Requests {
    /** Rows that hold no vectors. */
    public static Listed of(Dataset<Row> rows, long count, List<IdJoin.Key> keys) {
      return of(FrameRows.of(rows), count, keys);
    }

    /** The same for an input. */
    public static Listed of(RowSource rows, long count, List<IdJoin.Key> keys) {
      return new Listed(new IdJoin(rows.spark()), rows, count, rows.schema().size(), 0, keys);
    }

    @Override
    public StructType cells() {
      return new StructType(Arrays.copyOf(rows.schema().fields(), width));
    }

    @Override
    public JavaRDD<Request> of(Wave wave) {
      return join.join(
          IdJoin.deal(rows, count, width, dimension, wave),
          Math.round((double) count * wave.share()),
          keys);
    }

    @Override
    public Footprint footprint(int chunks) {
      return join.footprint(count, chunks, keys)
          .plusShuffle(IdJoin.dealtBytes(count, width, (rows.schema().size() - width) * dimension));
    }
  }
}
