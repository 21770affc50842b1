package geodesic.spark.solve;

import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static org.apache.spark.sql.types.DataTypes.FloatType;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.createArrayType;

import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.Set;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Streams one task's pairs through the solver, a batch at a time, into rows of the paths table. */
final class PathRows implements Iterator<Row> {
  private static final StructType RESULT =
      new StructType()
          .add("status", StringType, false)
          .add("length", DoubleType)
          .add("energy", DoubleType)
          .add("residual", DoubleType)
          .add("iterations", IntegerType, false)
          .add("message", StringType)
          .add("path", createArrayType(createArrayType(FloatType, false), false));

  private final Iterator<Request> requests;
  private final GeodesicSolver solver;
  private final int batchSize;
  private final Tally tally;
  private final Queue<Row> ready = new ArrayDeque<>();

  PathRows(Iterator<Request> requests, GeodesicSolver solver, int batchSize, Tally tally) {
    this.requests = requests;
    this.solver = solver;
    this.batchSize = batchSize;
    this.tally = tally;
    tally.startTask();
  }

  /** The table's columns. One that travels along under a name in use gets the prefix pair_. */
  static StructType schema(StructType pairs) {
    List<StructField> fields = new ArrayList<>(Arrays.asList(pairs.fields()).subList(0, 2));
    fields.addAll(Arrays.asList(RESULT.fields()));
    Set<String> taken = new HashSet<>(Arrays.asList(RESULT.fieldNames()));
    for (StructField field : Arrays.asList(pairs.fields()).subList(2, pairs.length())) {
      String name = field.name();
      while (!taken.add(name.toLowerCase(Locale.ROOT))) {
        name = "pair_" + name;
      }
      fields.add(new StructField(name, field.dataType(), true, field.metadata()));
    }
    return new StructType(fields.toArray(StructField[]::new));
  }

  @Override
  public boolean hasNext() {
    return !ready.isEmpty() || requests.hasNext();
  }

  @Override
  public Row next() {
    if (ready.isEmpty()) {
      solveBatch();
    }
    return ready.remove();
  }

  private void solveBatch() {
    List<Request> batch = new ArrayList<>();
    List<double[]> sources = new ArrayList<>();
    List<double[]> targets = new ArrayList<>();
    while (batch.size() < batchSize && requests.hasNext()) {
      Request request = requests.next();
      batch.add(request);
      if (request.source() != null && request.target() != null) {
        sources.add(request.source());
        targets.add(request.target());
      }
    }
    Iterator<Geodesic> results =
        solver.solve(sources.toArray(double[][]::new), targets.toArray(double[][]::new)).iterator();
    for (Request request : batch) {
      boolean known = request.source() != null && request.target() != null;
      ready.add(known ? solved(request, results.next()) : unknown(request));
    }
  }

  private Row unknown(Request request) {
    tally.add(Status.INVALID, false);
    int end = request.source() == null ? 0 : 1;
    String message =
        "no point has the " + (end == 0 ? "source" : "target") + " id " + request.cells()[end];
    return row(request, Status.INVALID.label(), null, null, null, 0, message, null);
  }

  private Row solved(Request request, Geodesic result) {
    double[][] path = result.path();
    // Segments that are only doubled for accuracy still draw the path well.
    tally.add(result.status(), result.segmentsNeeded() > Math.max(32, 2 * (path.length - 1)));
    return row(
        request,
        result.status().label(),
        finite(result.length()),
        finite(result.energy()),
        finite(result.residual()),
        result.iterations(),
        result.message(),
        path.length == 0 ? null : floats(path));
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private static float[][] floats(double[][] path) {
    float[][] nodes = new float[path.length][];
    for (int k = 0; k < path.length; k++) {
      nodes[k] = new float[path[k].length];
      for (int f = 0; f < nodes[k].length; f++) {
        nodes[k][f] = (float) path[k][f];
      }
    }
    return nodes;
  }

  private static Row row(Request request, @Nullable Object... result) {
    Object[] cells = request.cells();
    Object[] values = Arrays.copyOf(cells, cells.length + result.length);
    System.arraycopy(result, 0, values, 2, result.length);
    System.arraycopy(cells, 2, values, 2 + result.length, cells.length - 2);
    return RowFactory.create(values);
  }
}
