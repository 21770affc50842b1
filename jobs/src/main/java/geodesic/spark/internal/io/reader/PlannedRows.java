package geodesic.spark.internal.io.reader;

import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Part;
import geodesic.spark.internal.io.Plan;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.RowSource;
import geodesic.spark.internal.io.SkippedFile;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Table;
import geodesic.spark.internal.io.Workers;
import geodesic.spark.internal.io.array.ArrayInput;
import geodesic.spark.internal.io.dataframe.FrameRows;
import geodesic.spark.internal.io.image.ImageInput;
import geodesic.spark.internal.io.text.TextInput;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Hands a {@link Plan} to Spark. */
public final class PlannedRows implements RowSource {
  private final SparkSession spark;
  private final StructType schema;
  private final Supplier<JavaRDD<Row>> rows;
  private final FrameRows frame;

  private PlannedRows(SparkSession spark, StructType schema, Supplier<JavaRDD<Row>> rows) {
    this.spark = spark;
    this.schema = schema;
    this.rows = rows;
    frame = new FrameRows(() -> spark.createDataFrame(rows.get(), schema));
  }

  @Override
  public SparkSession spark() {
    return spark;
  }

  @Override
  public StructType schema() {
    return schema;
  }

  @Override
  public Dataset<Row> frame() {
    return frame.frame();
  }

  @Override
  public JavaRDD<Row> rdd() {
    return rows.get();
  }

  @Override
  public <T> JavaRDD<T> points(Function2<Object, double[], T> make) {
    return rdd().map(row -> make.call(row.get(0), Coordinates.of(row, 1)));
  }

  static Table open(
      SparkSession spark, Workers workers, Listing listing, Role role, InputOptions options) {
    Plan plan = plan(workers, listing, role, options);
    Runnable idCheck = null;
    if (plan.uniqueIds()) {
      idCheck = () -> {};
    } else if (workers.isSmall(plan.cost())) {
      idCheck = () -> requireUniqueIds(workers.storage(), plan, listing.path());
    }
    boolean skip = options.skipBadRows();
    return new Table(
        new PlannedRows(spark, schema(plan), () -> rows(entries(spark, workers, plan), skip)),
        plan.shape(),
        plan.rows(),
        listing.bytes(),
        plan.origin(),
        plan.notes(),
        new SkippedFile(
            workers.storage(),
            listing.files().get(0).path(),
            role,
            plan.skipped(),
            () -> bad(entries(spark, workers, plan))),
        idCheck);
  }

  /** Checks an input in any format but Parquet, which Spark reads itself. */
  public static Plan plan(Workers workers, Listing listing, Role role, InputOptions options) {
    return switch (listing.format()) {
      case CSV, JSONL -> TextInput.plan(workers, listing, role, options);
      case MTX, LIBSVM, NPY, NPZ, SAFETENSORS, FVECS, IDX ->
          ArrayInput.plan(workers, listing, role, options);
      case IMAGES -> ImageInput.plan(workers, listing, role, options);
      case PARQUET -> throw new IllegalArgumentException("Parquet needs no plan");
    };
  }

  private static void requireUniqueIds(Storage storage, Plan plan, String path) {
    Set<Object> seen = new HashSet<>();
    for (Part part : plan.parts()) {
      part.forEach(
          storage,
          entry -> {
            if (entry instanceof Entry.Values row && !seen.add(row.values()[0])) {
              throw Table.repeatedId(path, String.valueOf(row.values()[0]));
            }
          });
    }
  }

  private static JavaRDD<Entry> entries(SparkSession spark, Workers workers, Plan plan) {
    Storage storage = workers.storage();
    return Transfers.parallelize(
            spark.sparkContext(), plan.parts(), workers.slices(plan.parts().size(), plan.cost()))
        .mapPartitions(parts -> new Entries(storage, parts));
  }

  private static JavaRDD<Row> rows(JavaRDD<Entry> entries, boolean skip) {
    return entries
        .filter(
            entry -> {
              if (entry instanceof Entry.Bad bad && !skip) {
                throw bad.refusal(); // The file has changed since it was checked.
              }
              return entry instanceof Entry.Values;
            })
        .map(entry -> RowFactory.create(((Entry.Values) entry).values()));
  }

  private static Iterator<Entry.Bad> bad(JavaRDD<Entry> entries) {
    return Transfers.iterate(
        entries.filter(entry -> entry instanceof Entry.Bad).map(entry -> (Entry.Bad) entry));
  }

  private static StructType schema(Plan plan) {
    List<StructField> fields = new ArrayList<>();
    for (Plan.Field field : plan.fields()) {
      DataType type =
          switch (field.type()) {
            case LONG -> DataTypes.LongType;
            case DOUBLE -> DataTypes.DoubleType;
            case BOOLEAN -> DataTypes.BooleanType;
            case VECTOR -> DataTypes.createArrayType(DataTypes.DoubleType, false);
            case TEXT -> DataTypes.StringType;
            case BYTES -> DataTypes.BinaryType;
          };
      fields.add(DataTypes.createStructField(field.name(), type, fields.size() >= 2));
    }
    return DataTypes.createStructType(fields);
  }

  /** The rows of a task's parts, with one file open at a time. */
  private static final class Entries implements Iterator<Entry> {
    private final Storage storage;
    private final Iterator<Part> parts;
    private Part.@Nullable Cursor cursor;
    private @Nullable Entry ahead;

    Entries(Storage storage, Iterator<Part> parts) {
      this.storage = storage;
      this.parts = parts;
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close());
    }

    @Override
    public boolean hasNext() {
      while (ahead == null) {
        if (cursor == null) {
          if (!parts.hasNext()) {
            return false;
          }
          cursor = parts.next().open(storage);
        }
        ahead = cursor.next();
        if (ahead == null) {
          close();
        }
      }
      return true;
    }

    @Override
    public Entry next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      Entry entry = Objects.requireNonNull(ahead);
      ahead = null;
      return entry;
    }

    private void close() {
      if (cursor != null) {
        cursor.close();
        cursor = null;
      }
    }
  }
}
