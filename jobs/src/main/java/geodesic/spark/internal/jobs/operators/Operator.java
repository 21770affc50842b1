package geodesic.spark.internal.jobs.operators;

import static geodesic.spark.internal.jobs.table.ResultRows.finite;
import static geodesic.spark.internal.jobs.table.ResultRows.floats;
import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static org.apache.spark.sql.types.DataTypes.FloatType;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.createArrayType;

import geodesic.calculus.Calculus;
import geodesic.calculus.Logarithm;
import geodesic.calculus.Projection;
import geodesic.calculus.Shot;
import geodesic.calculus.Transport;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The operators that answer each request by itself, and the columns of their answers. */
enum Operator {
  /** Takes the velocity, then the point. */
  SHOOT,
  LOG,
  TRANSPORT,
  /** Takes a, c, then b. */
  ANALOGY,
  PROJECT;

  static final DataType VECTOR = createArrayType(FloatType, false);

  /** A velocity that loses more than this share of its length is remarked on in the summary. */
  private static final double MUCH = 0.5;

  /** One result. Its values fill the columns after the status and the message. */
  record Answer(Status status, @Nullable String message, boolean isRemarkable, List<?> values) {
    static Answer of(
        Status status, @Nullable String message, boolean isRemarkable, @Nullable Object... values) {
      return new Answer(status, message, isRemarkable, Arrays.asList(values));
    }
  }

  StructType columns() {
    StructType start = new StructType().add("status", StringType, false).add("message", StringType);
    return switch (this) {
      case SHOOT ->
          start
              .add("length", DoubleType)
              .add("reached", DoubleType)
              .add("removed", DoubleType)
              .add("path", createArrayType(VECTOR, false));
      case LOG -> start.add("length", DoubleType).add("miss", DoubleType).add("velocity", VECTOR);
      case TRANSPORT ->
          start.add("length", DoubleType).add("removed", DoubleType).add("velocity", VECTOR);
      case ANALOGY -> start.add("length", DoubleType).add("reached", DoubleType).add("z", VECTOR);
      case PROJECT ->
          start.add("distance", DoubleType).add("dimension", IntegerType).add("z", VECTOR);
    };
  }

  /** The answers for a batch, in which {@code vectors[n][i]} is request i's n-th vector. */
  List<Answer> apply(Calculus calculus, Scaling scaling, double[][][] vectors) {
    return switch (this) {
      case SHOOT -> {
        double[][] velocities = vectors[0];
        double[][] starts = vectors[1];
        List<Shot> shots = calculus.shoot(starts, velocities);
        yield IntStream.range(0, shots.size())
            .mapToObj(i -> shot(shots.get(i), scaling.applyAt(starts[i], velocities[i])))
            .toList();
      }
      case LOG -> calculus.log(vectors[0], vectors[1]).stream().map(Operator::log).toList();
      case TRANSPORT -> {
        double[][] sources = vectors[0];
        double[][] targets = vectors[1];
        double[][] velocities = vectors[2];
        List<Transport> carried = calculus.transport(sources, targets, velocities);
        yield IntStream.range(0, carried.size())
            .mapToObj(i -> transport(carried.get(i), scaling.applyAt(sources[i], velocities[i])))
            .toList();
      }
      case ANALOGY ->
          calculus.analogy(vectors[0], vectors[2], vectors[1]).stream()
              .map(Operator::analogy)
              .toList();
      case PROJECT -> calculus.project(vectors[0]).stream().map(Operator::projection).toList();
    };
  }

  private static Answer shot(Shot shot, double[] velocity) {
    return Answer.of(
        shot.status(),
        shot.message(),
        shot.removed() > MUCH * Vectors.norm(velocity),
        finite(shot.length()),
        finite(shot.reached()),
        finite(shot.removed()),
        floats(shot.path()));
  }

  private static Answer log(Logarithm log) {
    return Answer.of(
        log.status(),
        log.message(),
        false,
        finite(log.length()),
        finite(log.miss()),
        floats(log.velocity()));
  }

  private static Answer transport(Transport carried, double[] velocity) {
    return Answer.of(
        carried.status(),
        carried.message(),
        carried.removed() > MUCH * Vectors.norm(velocity),
        finite(carried.length()),
        finite(carried.removed()),
        floats(carried.velocity()));
  }

  private static Answer analogy(Shot shot) {
    return Answer.of(
        shot.status(),
        shot.message(),
        false,
        finite(shot.length()),
        finite(shot.reached()),
        floats(shot.end()));
  }

  private static Answer projection(Projection projection) {
    return Answer.of(
        projection.status(),
        projection.message(),
        false,
        finite(projection.distance()),
        projection.dimension() == 0 ? null : projection.dimension(),
        floats(projection.point()));
  }
}
