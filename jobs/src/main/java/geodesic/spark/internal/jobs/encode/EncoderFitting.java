package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.djl.OnnxGraph;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.pca.PcaFiles;
import geodesic.spark.internal.pca.PcaModel;
import geodesic.spark.internal.progress.Feedback;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Readies an encoder without encoding. */
public final class EncoderFitting {
  private EncoderFitting() {}

  /**
   * Checks an encoder against the columns {@code id} and {@code z}, and fits it if it is a new PCA.
   *
   * @return that PCA's files by name, or nothing for an encoder that has its own
   */
  public static Optional<Map<String, byte[]>> fit(
      Dataset<Row> rows, int dimension, EncodeOptions options) {
    EncoderSource source =
        EncoderSource.read(rows.sparkSession().sparkContext().hadoopConfiguration(), options);
    boolean isNew = source instanceof EncoderSource.NewPca;
    PointTable table = PointTable.of(rows, dimension, isNew ? rows.count() : 0);
    PcaModel pca = new TableEncoder(table, source, options).fit(Feedback.silent());
    return Optional.ofNullable(isNew ? pca : null).map(PcaFiles::files);
  }

  /**
   * The options under which a pretrained model gives the codes of release 0.2.0. That release took
   * logits and pooled any architecture in one way, and its stages kept no config.json of images.
   */
  public static EncodeOptions asInRelease020(Configuration hadoop, EncodeOptions options) {
    PretrainedFolder folder =
        new PretrainedFolder(hadoop, HadoopFiles.path(hadoop, options.encoder()));
    boolean readsImages = options.textColumn() == null;
    OnnxGraph graph = OnnxGraph.of(folder.network(readsImages ? "vision" : "text"));
    List<String> known =
        readsImages
            ? List.of("image_embeds", "pooler_output", "last_hidden_state")
            : List.of(
                "sentence_embedding",
                "text_embeds",
                folder.has("modules.json") ? "" : "pooler_output",
                "token_embeddings",
                "last_hidden_state");
    String output =
        Objects.requireNonNullElse(
            options.output(),
            known.stream().filter(graph.outputNames()::contains).findFirst().orElse("0"));
    EncodeOptions chosen = options.withOutput(output);
    return readsImages
        ? chosen.withPooling(ImageEncoder.axes(folder, chosen) == 3 ? "cls" : "mean")
        : chosen;
  }

  /** Checks a pretrained model, and returns those of its files that it reads, by relative path. */
  public static Map<String, byte[]> pretrainedFiles(Configuration hadoop, EncodeOptions options) {
    if (!EncoderSource.isPath(options.encoder())
        || !PretrainedEncoder.isIn(hadoop, HadoopFiles.path(hadoop, options.encoder()))) {
      throw new BadInputException(
          "Texts and image files need the folder of a pretrained model as the encoder, and %s is none."
              .formatted(options.encoder()));
    }
    return PretrainedEncoder.files(hadoop, HadoopFiles.path(hadoop, options.encoder()), options);
  }
}
