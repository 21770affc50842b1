package geodesic.spark.ml;

import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.internal.jobs.encode.EncoderFitting;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Turns data into latent vectors, as {@code geodesic encode} does. Fitting learns a PCA, or takes
 * in the files of an encoder that exists. A pretrained model reads a column of text, or of image
 * files as binary. By default it reads {@code features} and adds {@code z}.
 */
public final class LatentEncoder extends Estimator<LatentEncoderModel>
    implements HasVectorColumns<LatentEncoder>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** A stage with the default parameters. */
  public LatentEncoder() {
    this(Identifiable.randomUID("LatentEncoder"));
  }

  /** The same with a given id, as copying needs it. */
  public LatentEncoder(String uid) {
    this.uid = uid;
    Settings.defaultColumns(this, "features", "z");
  }

  /**
   * One of: pca:N, an ONNX or TorchScript file, or the folder of a PCA, an autoencoder or a
   * pretrained model.
   */
  public Param<String> encoder() {
    return new Param<>(
        uid,
        "encoder",
        "pca:N, an ONNX or TorchScript file, or the folder of a PCA, an autoencoder or a pretrained model");
  }

  /** Sets {@link #encoder}. */
  public LatentEncoder setEncoder(String value) {
    return (LatentEncoder) set(encoder(), value);
  }

  /** Which of a network's outputs is the code, by name or position. */
  public Param<String> encoderOutput() {
    return new Param<>(
        uid, "encoderOutput", "which of a network's outputs is the code, by name or position");
  }

  /** Sets {@link #encoderOutput}. */
  public LatentEncoder setEncoderOutput(String value) {
    return (LatentEncoder) set(encoderOutput(), value);
  }

  /** The shape in which a network takes a row; found if not set. */
  public IntArrayParam encoderShape() {
    return new IntArrayParam(
        this, "encoderShape", "the shape in which a network takes a row; found if not set");
  }

  /** Sets {@link #encoderShape}. */
  public LatentEncoder setEncoderShape(int... value) {
    return (LatentEncoder) set(encoderShape(), value.clone());
  }

  /** What is put before each text; the model's default prompt if not set. */
  public Param<String> prompt() {
    return new Param<>(
        uid, "prompt", "what is put before each text; the model's default prompt if not set");
  }

  /** Sets {@link #prompt}. */
  public LatentEncoder setPrompt(String value) {
    return (LatentEncoder) set(prompt(), value);
  }

  /** One of cls, mean, max and lasttoken; as the pretrained model pools if not set. */
  public Param<String> pooling() {
    return new Param<>(
        uid, "pooling", "cls, mean, max or lasttoken; as the pretrained model pools if not set");
  }

  /** Sets {@link #pooling}. */
  public LatentEncoder setPooling(String value) {
    return (LatentEncoder) set(pooling(), value);
  }

  /** The most tokens of a text; the model's own limit if not set. */
  public IntParam maxTokens() {
    return new IntParam(
        uid, "maxTokens", "the most tokens of a text; the model's own limit if not set");
  }

  /** Sets {@link #maxTokens}. */
  public LatentEncoder setMaxTokens(int value) {
    return (LatentEncoder) set(maxTokens(), value);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    options();
    return Schemas.append(
        schema,
        this,
        name -> LatentEncoderModel.Input.of(schema, name),
        LatentEncoderModel::columns);
  }

  private EncodeOptions options() {
    Settings settings = new Settings(this);
    String source = settings.get(encoder());
    if (source == null) {
      throw new BadInputException("LatentEncoder needs an encoder, as in setEncoder(\"pca:10\").");
    }
    return new EncodeOptions(
        source,
        settings.get(encoderOutput()),
        settings.shape(encoderShape()),
        null,
        settings.get(prompt()),
        settings.get(pooling()),
        settings.whole(maxTokens()));
  }

  @Override
  public LatentEncoderModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    EncodeOptions options = options();
    VectorColumns frame = new VectorColumns(data);
    LatentEncoderModel.Input input = LatentEncoderModel.Input.of(data.schema(), getInputCols()[0]);
    int size = 0;
    StageFiles files;
    if (input == LatentEncoderModel.Input.VECTORS) {
      size = frame.dimension(getInputCols()[0]);
      files =
          EncoderFitting.fit(frame.stacked(getInputCols(), size), size, options)
              .map(pca -> StageFiles.ofFolder("pca", pca))
              .orElseGet(() -> StageFiles.read(frame.hadoop(), options.encoder()));
    } else {
      files =
          StageFiles.ofFolder(
              "pretrained", EncoderFitting.pretrainedFiles(frame.hadoop(), input.applyTo(options)));
    }
    var facts =
        new LatentEncoderModel.Facts(
            size,
            options.output(),
            options.inputShape(),
            input,
            new LatentEncoderModel.Preparation(
                options.prompt(), options.pooling(), options.maxTokens()));
    return copyValues(new LatentEncoderModel(uid, facts, files), ParamMap.empty()).setParent(this);
  }

  @Override
  public LatentEncoder copy(ParamMap extra) {
    return copyValues(new LatentEncoder(uid), extra);
  }

  @Override
  public MLWriter write() {
    return SavedStage.writer(this);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The reader that pipelines look for. */
  public static MLReader<LatentEncoder> read() {
    return SavedStage.reader(LatentEncoder.class, saved -> new LatentEncoder(saved.uid()));
  }

  /** Opens a saved stage. */
  public static LatentEncoder load(String path) {
    return read().load(path);
  }
}
