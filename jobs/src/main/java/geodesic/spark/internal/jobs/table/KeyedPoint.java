package geodesic.spark.internal.jobs.table;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.pmod;
import static org.apache.spark.sql.functions.xxhash64;

import geodesic.internal.network.Floats;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.RowSource;
import geodesic.spark.internal.io.dataframe.FrameRows;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A point with its id. Coordinates that floats hold exactly, as most embeddings', are sent as
 * floats.
 */
public final class KeyedPoint implements Serializable {
  private static final long serialVersionUID = 1L;

  /** What serialisation and a short id add to the coordinates. */
  private static final int OVERHEAD_BYTES = 40;

  @SuppressWarnings("serial") // Spark's cells are serialisable.
  private final Object id;

  @SuppressWarnings("serial")
  private final @Nullable Object label;

  private transient double[] z;

  public KeyedPoint(Object id, double[] z, @Nullable Object label) {
    this.id = id;
    this.z = z;
    this.label = label;
  }

  /**
   * The points of rows that start with the columns id and z.
   *
   * @param label the position of the labels' column, or -1
   */
  public static JavaRDD<KeyedPoint> of(Dataset<Row> rows, int label) {
    Column[] all = Columns.all(rows);
    if (label < 0) {
      return of(FrameRows.of(rows));
    }
    return rows.select(all[0], all[1], all[label])
        .javaRDD()
        .map(row -> new KeyedPoint(row.get(0), Coordinates.of(row, 1), row.get(2)));
  }

  /** The same without labels. */
  public static JavaRDD<KeyedPoint> of(RowSource rows) {
    return rows.points((id, z) -> new KeyedPoint(id, z, null));
  }

  /** About so many of a table's points, chosen by their ids, or all if it has no more. */
  public static JavaRDD<KeyedPoint> sample(PointTable table, long size) {
    Column draw = pmod(xxhash64(col("id")), lit(table.count()));
    return of(size >= table.count() ? table.rows() : table.rows().where(draw.lt(size)), -1);
  }

  /** About the bytes that one of a table's points takes in a shuffle. It reads the first row. */
  public static long shuffledBytes(PointTable table) {
    boolean areFloats =
        table.rows().select(Columns.all(table.rows())[1]).takeAsList(1).stream()
            .allMatch(row -> hasFloats(Coordinates.of(row, 0)));
    return OVERHEAD_BYTES + (long) table.dimension() * (areFloats ? Float.BYTES : Double.BYTES);
  }

  public Object id() {
    return id;
  }

  /**
   * The id as text. Ids are compared so, since one table may hold numbers where another holds text.
   */
  public String key() {
    return id.toString();
  }

  public double[] z() {
    return z;
  }

  public @Nullable Object label() {
    return label;
  }

  private static boolean hasFloats(double[] z) {
    for (double value : z) {
      if ((float) value != value) {
        return false;
      }
    }
    return true;
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    boolean areFloats = hasFloats(z);
    ByteBuffer bytes = ByteBuffer.allocate(z.length * (areFloats ? Float.BYTES : Double.BYTES));
    if (areFloats) {
      bytes.asFloatBuffer().put(Floats.of(z));
    } else {
      bytes.asDoubleBuffer().put(z);
    }
    out.writeInt(z.length);
    out.writeObject(bytes.array());
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    z = new double[in.readInt()];
    ByteBuffer bytes = ByteBuffer.wrap((byte[]) in.readObject());
    boolean areFloats = bytes.remaining() == z.length * Float.BYTES;
    for (int f = 0; f < z.length; f++) {
      z[f] = areFloats ? bytes.getFloat() : bytes.getDouble();
    }
  }
}
