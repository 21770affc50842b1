package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.djl.UserModel;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.pca.PcaFiles;
import geodesic.spark.internal.pca.PcaModel;
import geodesic.spark.internal.progress.Feedback;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;

/** Encodes a table's rows as latent points. */
public final class TableEncoder {
  /** A PCA gains nothing from larger batches, which only hold more rows in memory. */
  private static final int PCA_BATCH_ROWS = 64;

  private final PointTable table;
  private final EncoderSource source;
  private final @Nullable UserModel network;
  private final @Nullable PretrainedEncoder pretrained;
  private @Nullable PcaModel pca;

  /** Checks that the encoder fits the table, and starts no Spark job. */
  TableEncoder(PointTable table, EncoderSource source, EncodeOptions options) {
    this.table = table;
    this.source = source;
    this.network =
        source instanceof EncoderSource.Network model
            ? UserModel.open(model.file(), table.shape(), options.inputShape(), options.output())
            : null;
    this.pretrained =
        source instanceof EncoderSource.Pretrained folder ? folder.model().suitedTo(table) : null;
    if (source instanceof EncoderSource.NewPca fit && fit.components() > table.dimension()) {
      throw new BadInputException(
          "--encoder %s asks for more components than the %s values that a row has."
              .formatted(options.encoder(), table.dimension()));
    }
    if (source instanceof EncoderSource.SavedPca saved) {
      pca = saved.pca();
      requireShape("PCA", pca.dataShape(), table, options);
    }
    if (source instanceof EncoderSource.Trained trained) {
      requireShape("autoencoder", trained.model().dataShape(), table, options);
    }
  }

  private static void requireShape(
      String what, List<Integer> fitted, PointTable table, EncodeOptions options) {
    boolean shaped = fitted.size() > 1 && table.shape().size() > 1;
    if (fitted.stream().reduce(1, Math::multiplyExact) != table.dimension()
        || (shaped && !squeezed(fitted).equals(squeezed(table.shape())))) {
      throw new BadInputException(
          "The %s in %s was fitted to rows of shape %s, but these have the shape %s."
              .formatted(what, options.encoder(), fitted, table.shape()));
    }
  }

  /** The table with its codes as {@code z}. A PCA is fitted at once, and the rest is lazy. */
  public static Dataset<Row> encode(PointTable table, EncodeOptions options) {
    SparkContext context = table.rows().sparkSession().sparkContext();
    EncoderSource source = EncoderSource.read(context.hadoopConfiguration(), options);
    return new TableEncoder(table, source, options).codes();
  }

  /** The same for an input that is read as the encoder takes it. */
  public static Dataset<Row> encode(
      SparkSession spark, String input, InputOptions inputOptions, EncodeOptions options) {
    EncoderSource source = EncoderSource.read(spark.sparkContext().hadoopConfiguration(), options);
    return new TableEncoder(source.open(spark, input, inputOptions).table(), source, options)
        .codes();
  }

  private Dataset<Row> codes() {
    SparkContext context = table.rows().sparkSession().sparkContext();
    fit(Feedback.silent());
    return points(
        partitioned(table, context.defaultParallelism(), false),
        context.longAccumulator(),
        context.longAccumulator(),
        context.longAccumulator());
  }

  List<String> notes() {
    return pretrained != null ? pretrained.notes() : network == null ? List.of() : network.notes();
  }

  /** Fits the PCA, if one is wanted, and returns the PCA in use, if there is one. */
  @Nullable PcaModel fit(Feedback feedback) {
    if (source instanceof EncoderSource.NewPca fit) {
      pca = PcaFit.fit(table, fit.components(), feedback);
    }
    return pca;
  }

  /** Takes the PCA that an output holds, instead of fitting one. */
  PcaModel adopt(OutputFolder output) {
    Configuration hadoop = table.rows().sparkSession().sparkContext().hadoopConfiguration();
    pca = PcaFiles.read(hadoop, new Path(output.path()));
    return pca;
  }

  int dimension() {
    return encoder().dimension();
  }

  /** The rows in the partitions in which they are encoded. See {@link Repartitioning}. */
  Dataset<Row> partitioned(PointTable input, int cores, boolean repeatable) {
    if (pretrained != null) {
      return Repartitioning.ofTextsOrImages(input, cores, repeatable);
    }
    return network == null ? input.rows() : Repartitioning.ofNumbers(input, cores);
  }

  /** Replaces each row's {@code z} by its code. Each row stays in its partition. */
  Dataset<Row> points(
      Dataset<Row> rows, LongAccumulator done, LongAccumulator notFinite, LongAccumulator cut) {
    SparkContext context = rows.sparkSession().sparkContext();
    StructField[] fields = rows.schema().fields().clone();
    fields[1] =
        DataTypes.createStructField(
            "z", DataTypes.createArrayType(DataTypes.FloatType, false), false);
    return rows.mapPartitions(
        new RowEncoding(Transfers.broadcast(context, encoder()), done, notFinite, cut),
        Encoders.row(new StructType(fields)));
  }

  private RowEncoding.Encoder encoder() {
    if (pretrained != null) {
      return new RowEncoding.Encoder(
          pretrained::encode, pretrained.dimension(), pretrained.batchSize());
    }
    if (network != null) {
      return RowEncoding.Encoder.of(network::apply, network.outputSize(), network.batchSize());
    }
    if (source instanceof EncoderSource.Trained trained) {
      return RowEncoding.Encoder.of(trained.model());
    }
    PcaModel fitted = pca;
    if (fitted == null) {
      throw new IllegalStateException("The PCA is not fitted yet");
    }
    return RowEncoding.Encoder.rounding(
        rows -> rows.stream().map(fitted::encode).toArray(double[][]::new),
        fitted.dimension(),
        PCA_BATCH_ROWS);
  }

  private static List<Integer> squeezed(List<Integer> shape) {
    return shape.stream().filter(length -> length != 1).toList();
  }
}
