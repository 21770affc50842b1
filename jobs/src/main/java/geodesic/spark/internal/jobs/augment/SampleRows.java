package geodesic.spark.internal.jobs.augment;

import geodesic.internal.linalg.Scaling;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import geodesic.spark.internal.jobs.augment.Sampler.Sample;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.jobs.table.Tally;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * Samples as the rows of a table.
 *
 * @param marksStraight whether some samples may lie on straight lines, so that a column says which
 * @param redrawn counts the pairs that were given up
 * @param straight counts the samples on straight lines
 */
record SampleRows(
    AugmentOptions options,
    Scaling scaling,
    boolean marksStraight,
    LongAccumulator redrawn,
    LongAccumulator straight)
    implements Serializable {
  /** The table's columns. A column of labels under a name in use gets the prefix point_. */
  StructType schema(DataType ids, @Nullable StructField label) {
    StructType columns =
        new StructType()
            .add("id", DataTypes.LongType, false)
            .add("source", ids, false)
            .add("target", ids, false)
            .add("t", DataTypes.DoubleType, false)
            .add("z", DataTypes.createArrayType(DataTypes.FloatType, false), false);
    if (label == null) {
      return columns;
    }
    boolean isTaken =
        label.name().matches("(?i)[txz]|id|image|(source|target)(_label|_weight)?")
            || (marksStraight && label.name().matches("(?i)straight|confidence"));
    columns =
        columns
            .add((isTaken ? "point_" : "") + label.name(), label.dataType(), false)
            .add("source_label", label.dataType(), false)
            .add("target_label", label.dataType(), false)
            .add("source_weight", DataTypes.DoubleType, false)
            .add("target_weight", DataTypes.DoubleType, false);
    columns = hasConfidence() ? columns.add("confidence", DataTypes.DoubleType, false) : columns;
    return marksStraight ? columns.add("straight", DataTypes.BooleanType, false) : columns;
  }

  private boolean hasConfidence() {
    return options.pairing() == Between.UNLABELLED;
  }

  Row row(Sample sample, PointSet points, Tally tally) {
    tally.add(Status.CONVERGED, sample.draws() > Sampler.OWN_DRAWS);
    redrawn.add(sample.draws() - 1L);
    straight.add(sample.isStraight() ? 1L : 0L);
    Object[] ids = points.ids();
    List<@Nullable Object> cells =
        new ArrayList<>(
            Arrays.asList(
                sample.n(),
                ids[sample.source()],
                ids[sample.target()],
                sample.t(),
                ResultRows.floats(scaling.restore(sample.z()))));
    if (options.labelColumn() != null) {
      Object from = points.labels()[sample.source()];
      Object to = hasConfidence() ? from : points.labels()[sample.target()];
      double weight = Math.min(1, sample.t());
      cells.addAll(Arrays.asList(points.labels()[sample.labelled()], from, to, 1 - weight, weight));
    }
    if (hasConfidence()) {
      cells.add(sample.confidence());
    }
    if (marksStraight) {
      cells.add(sample.isStraight());
    }
    return RowFactory.create(cells.toArray());
  }
}
