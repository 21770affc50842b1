package geodesic.spark.ml;

import static org.apache.spark.sql.functions.col;

import geodesic.internal.model.ModelFormat;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.jobs.augment.AugmentJob;
import geodesic.spark.internal.jobs.augment.AugmentOptions;
import geodesic.spark.internal.jobs.distances.DistanceJob;
import geodesic.spark.internal.jobs.distances.DistanceOptions;
import geodesic.spark.internal.jobs.evaluate.EvaluateJob;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.solve.SolveStep;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.progress.Feedback;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A learned manifold, with the commands as functions of Datasets. It is immutable.
 *
 * <p><i>Points</i> have a unique {@code id} and a vector {@code z}. <i>Pairs</i> have the ids
 * {@code source} and {@code target}, and their other columns travel along. {@link #withIdColumn},
 * {@link #withVectorColumn} and {@link #withPairColumns} name others. An input is read several
 * times and must give the same rows each time, so cache one that is costly or random.
 */
public final class Geodesics {
  private final ProjectionModel model;
  private final GeodesicTransformer settings;
  private final Tables tables;

  private Geodesics(ProjectionModel model, GeodesicTransformer settings, Tables tables) {
    this.model = model;
    this.settings = settings;
    this.tables = tables;
  }

  /** Wraps a model, such as one that a {@link ProjectionEstimator} fitted with your own options. */
  public static Geodesics of(ProjectionModel model) {
    return new Geodesics(model, new GeodesicTransformer(), Tables.USUAL);
  }

  /** Learns the manifold of the column {@code z}, with every option chosen from the data. */
  public static Geodesics train(Dataset<?> points) {
    return train(points, Tables.USUAL.vector());
  }

  /** The same for a column of another name, which the methods of the result then read too. */
  public static Geodesics train(Dataset<?> points, String vectorColumn) {
    ProjectionModel model = new ProjectionEstimator().setInputCol(vectorColumn).train(points);
    return of(model).withVectorColumn(vectorColumn);
  }

  /** Opens a folder that {@code geodesic train} or {@link #save} wrote. */
  public static Geodesics load(SparkSession spark, String path) {
    ModelFolder.Opened opened = ModelFolder.read(spark.sparkContext().hadoopConfiguration(), path);
    return of(ProjectionModel.of(Identifiable.randomUID("ProjectionModel"), opened));
  }

  /**
   * Replaces a column of vectors, texts or image files by their codes, as the array of floats
   * {@code z}. A PCA is fitted at once and not kept: to use it again, fit a {@link LatentEncoder}.
   *
   * @param encoder as for {@link LatentEncoder#encoder}
   */
  public static Dataset<Row> encode(Dataset<?> data, String column, String encoder) {
    int position = Schemas.position(data.schema(), column);
    StructField[] fields = data.schema().fields().clone();
    StructType others = new StructType(ArrayUtils.remove(fields, position));
    fields[position] = DataTypes.createStructField("z", fields[position].dataType(), false);
    Schemas.append(others, new StructType().add(fields[position]));

    // The fitted stage's output column is never made, but its name must be free.
    String unused = "z_" + String.join("_", data.columns());
    LatentEncoderModel fitted =
        new LatentEncoder().setEncoder(encoder).setInputCol(column).setOutputCol(unused).fit(data);
    VectorColumns frame = new VectorColumns(data);
    Dataset<Row> codes = fitted.encoded(frame, frame.rows, column);
    return VectorColumns.named(
        codes.withColumn(VectorColumns.name(position), col("z")), new StructType(fields));
  }

  /**
   * Writes a folder that the commands take as {@code --model}.
   *
   * @param overwrite whether an earlier result there is replaced; nothing else ever is
   */
  public void save(SparkSession spark, String path, boolean overwrite) {
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    ModelFormat.Stored files = model.opened().files();
    try (OutputFolder folder = OutputFolder.check(hadoop, path, "model", overwrite, List.of())) {
      folder.claim();
      model.opened().forEachGraphFile(folder::write);
      ModelFolder.write(files, folder);
      folder.finish(
          new Provenance(Map.of("model-sha256", files.fingerprint()), 0, Map.of(), Map.of()));
    }
  }

  /** The model, with its warnings, and as a stage for a pipeline. */
  public ProjectionModel model() {
    return model;
  }

  /** The model as a stage that gives each point a vector, as {@code geodesic embed} does. */
  public GeodesicEmbeddingModel embedding() {
    return new GeodesicEmbeddingModel(Identifiable.randomUID("GeodesicEmbeddingModel"), model)
        .setInputCol(tables.vector());
  }

  /** The same manifold, with the metric and solver parameters that a transformer has now. */
  public Geodesics withSettings(GeodesicTransformer transformer) {
    return new Geodesics(model, transformer.copy(ParamMap.empty()), tables);
  }

  /**
   * The same manifold, where only these values, null, NaN and empty text mean that a row has no
   * label. Without this call, marks such as -1 and NA are detected as the commands detect them.
   */
  public Geodesics withMissingLabels(List<String> labels) {
    return new Geodesics(model, settings, tables.withMissingLabels(List.copyOf(labels)));
  }

  /** The same manifold, for points whose ids are in this column. */
  public Geodesics withIdColumn(String name) {
    return new Geodesics(model, settings, tables.withPoints(name, tables.vector()));
  }

  /** The same manifold, for points whose vectors are in this column. */
  public Geodesics withVectorColumn(String name) {
    return new Geodesics(model, settings, tables.withPoints(tables.id(), name));
  }

  /** The same manifold, for pairs whose ids are in these columns. Results keep the usual names. */
  public Geodesics withPairColumns(String source, String target) {
    return new Geodesics(model, settings, tables.withPairs(source, target));
  }

  /**
   * The paths table: one row for each pair, in no set order. The inputs are checked at once, and
   * each action on the result solves the pairs.
   */
  public Dataset<Row> solve(Dataset<?> points, Dataset<?> pairs) {
    Geometry geometry = geometry(points);
    Pairs listed = new Pairs.Listed(tables.pairs(pairs));
    return new SolveStep(geometry, table(points, null), listed, settings.solverOptions())
        .job()
        .lazily(points.sparkSession());
  }

  /** The distances of all unordered pairs of points. Each action on the result solves them. */
  public Dataset<Row> distances(Dataset<?> points) {
    return distances(points, null, new DistanceOptions(null, null, false, 0));
  }

  /** The distance from each point to each target. */
  public Dataset<Row> distances(Dataset<?> points, Dataset<?> targets) {
    return distances(points, targets, new DistanceOptions(null, null, false, 0));
  }

  /** Estimates for all unordered pairs, as with {@code --fast}. Their links are solved at once. */
  public Dataset<Row> estimatedDistances(Dataset<?> points) {
    return distances(points, null, new DistanceOptions(null, null, true, 0));
  }

  /** Each point's nearest others, with their {@code rank}. */
  public Dataset<Row> nearest(Dataset<?> points, int count) {
    return distances(points, null, new DistanceOptions(count, null, false, 0));
  }

  /** Each point's nearest targets. */
  public Dataset<Row> nearest(Dataset<?> points, Dataset<?> targets, int count) {
    return distances(points, targets, new DistanceOptions(count, null, false, 0));
  }

  /**
   * New samples, spread evenly along the geodesics of random pairs.
   *
   * @param labelColumn keeps each pair within a class; null pairs any two points
   */
  public Dataset<Row> augment(
      Dataset<?> points, long count, @Nullable String labelColumn, long seed) {
    return augment(points, AugmentOptions.of(count, labelColumn, null, null, null, 0, false, seed));
  }

  /** New samples, with any of the command's options. Internal: may change in any release. */
  public Dataset<Row> augment(Dataset<?> points, AugmentOptions options) {
    AugmentJob job =
        new AugmentJob(
            geometry(points),
            table(points, options.labelColumn()),
            settings.solverOptions(),
            options);
    job.notes().forEach(LoggerFactory.getLogger(Geodesics.class)::warn);
    return job.plan().lazily(points.sparkSession());
  }

  /**
   * Scores straight lines and geodesics on the labels of a column, at once, as {@code geodesic
   * evaluate} does. A row has a {@code task} and a {@code method}, its {@code score} in percent,
   * the standard {@code error} of that, and whether the method is {@code recommended}.
   */
  public Dataset<Row> evaluate(Dataset<?> points, String labelColumn, long seed) {
    String metric = String.valueOf(new Settings(settings).get(settings.metric()));
    Evaluation evaluation =
        new EvaluateJob(geometry(points), metric, table(points, labelColumn), labelColumn, seed)
            .run(Feedback.silent());
    evaluation.notes().forEach(LoggerFactory.getLogger(Geodesics.class)::warn);
    List<Row> rows = new ArrayList<>();
    for (Evaluation.Comparison comparison : evaluation.comparisons()) {
      for (Evaluation.Score one : comparison.scores()) {
        rows.add(
            RowFactory.create(
                comparison.task(),
                one.method(),
                one.score(),
                one.error(),
                one.method().equals(comparison.choice())));
      }
    }
    return points
        .sparkSession()
        .createDataFrame(
            rows,
            StructType.fromDDL(
                "task string, method string, score double, error double, recommended boolean"));
  }

  /** A table with any of the command's options. Internal: may change in any release. */
  public Dataset<Row> distances(
      Dataset<?> points, @Nullable Dataset<?> targets, DistanceOptions options) {
    PointTable to = targets == null ? null : table(targets, null);
    return new DistanceJob(
            geometry(points), table(points, null), to, settings.solverOptions(), options)
        .rows();
  }

  private Geometry geometry(Dataset<?> data) {
    return settings.geometry(
        data.sparkSession().sparkContext().hadoopConfiguration(), model.opened());
  }

  private PointTable table(Dataset<?> points, @Nullable String label) {
    return tables.points(points, model.opened().dimension(), label);
  }
}
