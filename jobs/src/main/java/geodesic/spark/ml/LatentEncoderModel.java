package geodesic.spark.ml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.udf;

import com.google.gson.Gson;
import geodesic.BadInputException;
import geodesic.spark.encode.EncodeJob;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.encode.EncoderFitting;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A fitted {@link LatentEncoder}, which holds all its files. It adds MLlib vectors. An input that
 * is null, not finite or an empty text gets a code of NaNs.
 */
public final class LatentEncoderModel extends Model<LatentEncoderModel>
    implements HasVectorColumns<LatentEncoderModel>, MLWritable {
  private static final long serialVersionUID = 1L;

  /** What a column holds. These names are stored. */
  enum Input {
    VECTORS,
    TEXTS,
    IMAGES;

    static Input of(StructType schema, String name) {
      DataType type = schema.fields()[Schemas.position(schema, name)].dataType();
      if (type instanceof StringType || type instanceof BinaryType) {
        return type instanceof StringType ? TEXTS : IMAGES;
      }
      Schemas.vectors(schema, name);
      return VECTORS;
    }

    EncodeOptions applyTo(EncodeOptions options) {
      return this == TEXTS ? options.withTextColumn("z") : options;
    }
  }

  /**
   * The length of an input vector, and how a network is called. These names are stored.
   *
   * @param input null in a stage of version 0.1.0, which reads vectors
   * @param preparation null in a stage of version 0.2.0 or earlier
   */
  record Facts(
      int inputSize,
      @Nullable String output,
      List<Integer> inputShape,
      @Nullable Input input,
      @Nullable Preparation preparation)
      implements Serializable {}

  /** What the user chose for a pretrained model. These names are stored. */
  record Preparation(@Nullable String prompt, @Nullable String pooling, @Nullable Integer maxTokens)
      implements Serializable {}

  private final String uid;
  private final Facts facts;
  private final StageFiles files;

  /**
   * An empty model, by which Spark Connect finds the class. Internal: may change in any release.
   */
  public LatentEncoderModel() {
    this("", new Facts(0, null, List.of(), null, null), StageFiles.EMPTY);
  }

  LatentEncoderModel(String uid, Facts facts, StageFiles files) {
    this.uid = uid;
    this.facts = facts;
    this.files = files;
    Settings.defaultColumns(this, "features", "z");
  }

  static StructType columns(String output) {
    return new StructType().add(output, SQLDataTypes.VectorType());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Schemas.append(
        schema, this, name -> requireInput(schema, name), LatentEncoderModel::columns);
  }

  private Input input() {
    return Objects.requireNonNullElse(facts.input, Input.VECTORS);
  }

  private void requireInput(StructType schema, String name) {
    Input given = Input.of(schema, name);
    if (given != input()) {
      throw new BadInputException(
          "The column '%s' holds %s, but the encoder was fitted to %s."
              .formatted(
                  name,
                  given.name().toLowerCase(Locale.ROOT),
                  input().name().toLowerCase(Locale.ROOT)));
    }
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    StructType result = transformSchema(data.schema());
    UDF1<Row, Vector> dense = cell -> Vectors.dense(Coordinates.of(cell, 0));
    Column code = udf(dense, SQLDataTypes.VectorType()).apply(struct(col("z")));
    VectorColumns frame = new VectorColumns(data);
    Dataset<Row> rows = frame.rows;
    for (String input : getInputCols()) {
      String name = VectorColumns.name(rows.columns().length);
      rows = encoded(frame, rows, input).withColumn(name, code).drop("id", "z");
    }
    return VectorColumns.named(rows, result);
  }

  /** A dummy {@code id}, the codes of a column as {@code z}, and then the rows of a frame. */
  Dataset<Row> encoded(VectorColumns frame, Dataset<Row> rows, String input) {
    Column z =
        input() == Input.VECTORS ? frame.doubles(input, facts.inputSize) : frame.column(input);
    PointTable table =
        PointTable.of(rows.select(lit(0L).as("id"), z.as("z"), col("*")), facts.inputSize, 0);
    return files.open(path -> EncodeJob.encode(table, options(frame, path)));
  }

  private EncodeOptions options(VectorColumns frame, String path) {
    EncodeOptions options =
        input().applyTo(new EncodeOptions(path, facts.output, facts.inputShape));
    Preparation chosen = facts.preparation;
    if (chosen == null) {
      return input() == Input.VECTORS
          ? options
          : EncoderFitting.asInRelease020(frame.hadoop(), options);
    }
    return options
        .withPrompt(chosen.prompt)
        .withPooling(chosen.pooling)
        .withMaxTokens(chosen.maxTokens);
  }

  @Override
  public LatentEncoderModel copy(ParamMap extra) {
    return copyValues(new LatentEncoderModel(uid, facts, files), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return SavedStage.writer(this, files, new Gson().toJsonTree(facts).getAsJsonObject());
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The reader that pipelines look for. */
  public static MLReader<LatentEncoderModel> read() {
    return SavedStage.reader(
        LatentEncoderModel.class,
        saved ->
            new LatentEncoderModel(
                saved.uid(), new Gson().fromJson(saved.facts(), Facts.class), saved.bundle()));
  }

  /** Opens a saved stage. */
  public static LatentEncoderModel load(String path) {
    return read().load(path);
  }
}
