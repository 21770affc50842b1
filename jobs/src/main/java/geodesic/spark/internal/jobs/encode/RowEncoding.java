package geodesic.spark.internal.jobs.encode;

import geodesic.internal.format.Tensor;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;

/** Streams a partition through an encoder in batches, and replaces each row's {@code z}. */
record RowEncoding(
    Broadcast<Encoder> encoder,
    LongAccumulator done,
    LongAccumulator notFinite,
    LongAccumulator cut)
    implements MapPartitionsFunction<Row, Row> {

  /** Gives one code for each of a batch of finite rows, texts or image files. */
  interface Function extends Serializable {
    float[][] apply(List<Object> inputs, Runnable cut);
  }

  /** A function of finite rows. */
  interface OfNumbers<C> extends Serializable {
    C[] apply(List<double[]> rows);
  }

  /** A function with the length of its codes, and the batch size that suits it. */
  record Encoder(Function function, int dimension, int batchSize) implements Serializable {
    /** Whole tiles of the library's kernel. */
    private static final int AUTOENCODER_BATCH_ROWS = 192;

    static Encoder of(OfNumbers<float[]> function, int dimension, int batchSize) {
      return new Encoder(
          (inputs, cut) -> function.apply(inputs.stream().map(double[].class::cast).toList()),
          dimension,
          batchSize);
    }

    static Encoder of(AutoencoderModel model) {
      return rounding(
          rows -> model.encode(rows.toArray(double[][]::new)),
          model.dimension(),
          AUTOENCODER_BATCH_ROWS);
    }

    /** An encoder whose codes are rounded to floats. */
    static Encoder rounding(OfNumbers<double[]> function, int dimension, int batchSize) {
      return of(
          rows ->
              Arrays.stream(function.apply(rows))
                  .map(code -> Tensor.of(code, code.length).floats())
                  .toArray(float[][]::new),
          dimension,
          batchSize);
    }
  }

  /** The position of the column {@code z}. */
  private static final int Z = 1;

  @Override
  public Iterator<Row> call(Iterator<Row> rows) {
    return new Iterator<>() {
      private Iterator<Row> batch = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        return batch.hasNext() || rows.hasNext();
      }

      @Override
      public Row next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        if (!batch.hasNext()) {
          batch = encodeBatch(rows).iterator();
        }
        return batch.next();
      }
    };
  }

  private List<Row> encodeBatch(Iterator<Row> rows) {
    Encoder model = encoder.value();
    // A network may turn NaN into a plausible code, so such rows never reach it.
    float[] noCode = new float[model.dimension()];
    Arrays.fill(noCode, Float.NaN);
    List<Object[]> all = new ArrayList<>();
    List<Object[]> finite = new ArrayList<>();
    List<Object> inputs = new ArrayList<>();
    while (all.size() < model.batchSize() && rows.hasNext()) {
      Row row = rows.next();
      Object[] cells = new Object[row.size()];
      Arrays.setAll(cells, row::get);
      cells[Z] = noCode;
      all.add(cells);
      Object input = input(row);
      if (input != null) {
        finite.add(cells);
        inputs.add(input);
      }
    }
    float[][] codes = model.function().apply(inputs, () -> cut.add(1));
    int good = 0;
    for (int i = 0; i < codes.length; i++) {
      finite.get(i)[Z] = codes[i];
      good += isFiniteCode(codes[i]) ? 1 : 0;
    }
    done.add(all.size());
    notFinite.add((long) all.size() - good);
    return all.stream().map(RowFactory::create).toList();
  }

  /** What the encoder gets of a row, or null if that is not finite or an empty text. */
  private static @Nullable Object input(Row row) {
    Object cell = row.get(Z);
    if (cell instanceof String text) {
      return text.isBlank() ? null : text;
    } else if (cell == null || cell instanceof byte[]) {
      return cell;
    }
    double[] values = values(row.getList(Z));
    return Vectors.isFinite(values) ? values : null;
  }

  private static boolean isFiniteCode(float[] values) {
    for (float value : values) {
      if (!Float.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  private static double[] values(List<Double> boxed) {
    double[] values = new double[boxed.size()];
    int i = 0;
    for (Double value : boxed) {
      values[i++] = value == null ? Double.NaN : value;
    }
    return values;
  }
}
