package geodesic.spark.internal.jobs.autoencoder;

import static java.util.Objects.requireNonNullElse;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import geodesic.BadInputException;
import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.autoencoder.RowScaling;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.BroadcastLimit;
import geodesic.spark.internal.jobs.table.IdJoin;
import geodesic.spark.internal.jobs.table.Request;
import geodesic.spark.internal.jobs.table.Requests;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.jobs.table.Wave;
import geodesic.spark.internal.training.Sample;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;

/**
 * The pairs of {@code --distances}, joined to their rows and checked.
 *
 * @param usable how many have a finite distance above 0, and rows that can be trained on
 * @param heldOut pairs that no worker sees: those with the lowest keys
 * @param seen some pairs that are trained on
 */
record DistancePairs(
    JavaRDD<MeasuredPair> rdd,
    long usable,
    long leftOut,
    List<MeasuredPair> heldOut,
    List<MeasuredPair> seen,
    IsometryLoss isometry) {

  /** With fewer, a tenth of the pairs would be too few to judge the training by. */
  private static final int FEWEST = 50;

  /** Enough for a steady median error. */
  private static final int MOST_HELD_OUT = 500;

  /** Fewer pairs of long rows are sampled, since each task sends its sample to the driver. */
  private static final int MOST_SAMPLED_VALUES = 2_000_000;

  /** At most one pair in so many is lost to training. */
  private static final int PAIRS_PER_HELD_OUT = 10;

  /** Between these two, codes and their weights stay well inside the range of a float. */
  private static final double LEAST_UNIT = 1e-25;

  /** See {@link #LEAST_UNIT}. */
  private static final double MOST_UNIT = 1e25;

  /** Below 1, so that the reconstruction still leads. */
  private static final double USUAL_ISOMETRY = 0.3;

  /** The paper's lambda, with lengths in units of the codes' expected size. */
  private static final double USUAL_BENDING = 10;

  /** The cells of a request are the distance and then the ids. */
  private static final List<String> COLUMNS = List.of("distance", "source", "target", "middle");

  /** Reads the pairs in one Spark job, and refuses unknown ids and negative distances. */
  static DistancePairs of(
      PairTable table, PointTable points, DataSurvey data, AutoencoderOptions options) {
    Dataset<Row> rows = columns(table.rows(), options);
    int width = rows.columns().length;
    List<IdJoin.Key> keys = new ArrayList<>();
    for (int column = 1; column < width; column++) {
      keys.add(new IdJoin.Key(column, points));
    }
    Reader reader = new Reader(data.form(), data.outlierRadius(), options.seed());
    int tasks =
        Shuffles.partitions(
            rows.sparkSession().sparkContext(),
            (double) table.count()
                * keys.size()
                * (double) BroadcastLimit.heapBytes(points.dimension()));
    JavaRDD<MeasuredPair> rdd =
        Requests.Listed.of(rows, table.count(), keys)
            .of(Wave.all(tasks))
            .flatMap(request -> reader.pair(request).stream().iterator());
    int capacity =
        Math.max(FEWEST, Math.min(2 * MOST_HELD_OUT, MOST_SAMPLED_VALUES / data.form().size()));
    PairSample drawn =
        Transfers.aggregate(rdd, new PairSample(capacity), PairSample::add, PairSample::merge);
    if (drawn.lowest.size() < FEWEST) {
      throw new BadInputException(
          "An isometric autoencoder needs at least %d distinct pairs with a distance above 0, and %s has %d."
              .formatted(FEWEST, options.distances(), drawn.lowest.size()));
    }
    List<MeasuredPair> sample = List.copyOf(drawn.lowest.values());
    int held = (int) Math.min(sample.size() / 2, drawn.count / PAIRS_PER_HELD_OUT);
    return new DistancePairs(
        rdd,
        drawn.count,
        table.count() - drawn.count,
        sample.subList(0, held),
        sample.subList(held, sample.size()),
        isometry(sample, options));
  }

  private static Dataset<Row> columns(Dataset<Row> rows, AutoencoderOptions options) {
    List<Column> chosen = new ArrayList<>();
    Double bending = options.bending();
    for (String name : COLUMNS) {
      var field =
          Arrays.stream(rows.schema().fields())
              .filter(candidate -> candidate.name().equalsIgnoreCase(name))
              .findFirst();
      boolean isMiddle = name.equals("middle");
      if (isMiddle && (bending == null ? field.isEmpty() : bending == 0)) {
        continue;
      }
      if (field.isEmpty()) {
        throw new BadInputException(
            "%s has no column '%s'%s. Its columns are %s."
                .formatted(
                    options.distances(),
                    name,
                    isMiddle ? ", the id of the row halfway, which --bending needs" : "",
                    Arrays.toString(rows.columns())));
      }
      Column column = col(field.get().name());
      // pandas turns a column of whole numbers with gaps into one of floats.
      boolean whole = isMiddle && field.get().dataType() instanceof NumericType;
      column = whole ? when(not(column.isNaN()), column.cast(DataTypes.LongType)) : column;
      chosen.add(column.as(name));
    }
    return rows.select(chosen.toArray(Column[]::new));
  }

  /** The unit is the data's RMS radius, converted at the rate that nearby rows show. */
  private static IsometryLoss isometry(List<MeasuredPair> sample, AutoencoderOptions options) {
    double[] units = new double[sample.size()];
    Arrays.setAll(
        units,
        i -> {
          List<float[]> ends = sample.get(i).rows();
          double gap = Vectors.distance(FloatRows.widen(ends.get(0)), FloatRows.widen(ends.get(1)));
          return sample.get(i).distance() / gap * Math.sqrt(ends.get(0).length);
        });
    double unit = Scalars.quantile(units, 0.5);
    if (!(unit > LEAST_UNIT && unit < MOST_UNIT)) {
      throw new BadInputException(
          "The distances in %s ask for codes of about %.1g, which floats cannot hold. Rescale them."
              .formatted(options.distances(), unit));
    }
    return new IsometryLoss(
        unit,
        Scalars.quantile(sample.stream().mapToDouble(MeasuredPair::distance).toArray(), 0.5),
        requireNonNullElse(options.isometry(), USUAL_ISOMETRY),
        requireNonNullElse(options.bending(), USUAL_BENDING));
  }

  private record Reader(RowScaling form, double outlierRadius, long seed) implements Serializable {
    Optional<MeasuredPair> pair(Request request) {
      Object[] cells = request.cells();
      double distance = distance(cells);
      long key = Hashes.mix(seed, Double.doubleToLongBits(distance));
      boolean usable = distance > 0 && Double.isFinite(distance);
      List<float[]> rows = new ArrayList<>();
      for (int n = 0; n < request.vectors().length; n++) {
        double[] row = request.vectors()[n];
        if (row != null) {
          usable &= Vectors.distance(row, form.mean()) <= outlierRadius;
          key = Sample.key(row, key);
          rows.add(FloatRows.narrow(form.standardised(row)));
        } else if (n < 2 || (cells[n + 1] != null && !cells[n + 1].toString().isEmpty())) {
          throw new BadInputException(
              "--distances names the %s '%s', and no row of the input has that id."
                  .formatted(COLUMNS.get(n + 1), cells[n + 1]));
        }
      }
      usable = usable && !Arrays.equals(rows.get(0), rows.get(1));
      return usable ? Optional.of(new MeasuredPair(rows, distance, key)) : Optional.empty();
    }

    private static double distance(Object[] cells) {
      String text = cells[0] == null ? "" : cells[0].toString().strip();
      if (text.matches("(?i)|na|nan|null|inf(inity)?")) {
        return Double.NaN;
      }
      if (!text.matches("\\+?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?|-0(\\.0*)?")) {
        throw new BadInputException(
            "The distance from %s to %s is '%s'. It must be a number, and not negative."
                .formatted(cells[1], cells[2], text));
      }
      return Double.parseDouble(text);
    }
  }

  /** Counts pairs, and keeps those with the lowest keys. */
  private static final class PairSample implements Serializable {
    private static final long serialVersionUID = 1L;

    private final int capacity;
    private final TreeMap<Long, MeasuredPair> lowest = new TreeMap<>();
    private long count;

    PairSample(int capacity) {
      this.capacity = capacity;
    }

    PairSample add(MeasuredPair pair) {
      count++;
      lowest.put(pair.key(), pair);
      if (lowest.size() > capacity) {
        lowest.pollLastEntry();
      }
      return this;
    }

    PairSample merge(PairSample other) {
      count += other.count - other.lowest.size();
      other.lowest.values().forEach(this::add);
      return this;
    }
  }
}
