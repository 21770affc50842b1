package geodesic.spark.internal.jobs.embed;

import static org.apache.spark.sql.types.DataTypes.FloatType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.createArrayType;

import geodesic.embedding.Embedded;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Request;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** The table of {@code embed}. Each row stays in the partition of its point, and in its order. */
final class VectorRows extends TableRows {
  /** The position of the coordinates in a row of points. */
  private static final int Z = 1;

  private static final StructType RESULT =
      new StructType()
          .add("z", createArrayType(FloatType, false))
          .add("status", StringType, false)
          .add("message", StringType);

  private final PointTable points;
  private final Broadcast<SharedEmbedding> embedding;

  VectorRows(PointTable points, SharedEmbedding embedding) {
    super(points.rows().sparkSession(), 1, schema(points));
    this.points = points;
    this.embedding = Transfers.broadcast(spark.sparkContext(), embedding);
  }

  private static StructType schema(PointTable points) {
    StructType cells = new StructType(ArrayUtils.remove(points.rows().schema().fields(), Z));
    return ResultRows.schema(cells, 1, RESULT, "point_");
  }

  @Override
  public JavaRDD<Row> rows(Wave wave, Tally tally) {
    Broadcast<SharedEmbedding> shared = embedding;
    return points
        .rows()
        .javaRDD()
        .mapPartitions(
            part -> {
              tally.startTask();
              SharedEmbedding known = shared.value();
              return new Batches<>(
                  part, known.batchSize(), row -> 1, batch -> embed(batch, known, tally));
            });
  }

  private static List<Row> embed(List<Row> batch, SharedEmbedding shared, Tally tally) {
    double[][] points = batch.stream().map(row -> Coordinates.of(row, Z)).toArray(double[][]::new);
    List<Row> rows = new ArrayList<>();
    for (Embedded found : shared.embedding().embed(points)) {
      Row row = batch.get(rows.size());
      Object[] cells =
          IntStream.range(0, row.size()).filter(c -> c != Z).mapToObj(row::get).toArray();
      tally.add(found.status(), false);
      rows.add(
          ResultRows.row(
              new Request(cells, new double[0][]),
              1,
              found.vector().length == 0 ? null : found.vector(),
              found.status().label(),
              found.message()));
    }
    return rows;
  }
}
