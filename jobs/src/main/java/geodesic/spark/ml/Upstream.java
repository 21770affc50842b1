package geodesic.spark.ml;

import geodesic.BadInputException;
import geodesic.spark.internal.models.ModelFolder;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Lets a stage find the model of an earlier stage, although only the Dataset passes between them.
 * The model puts its fingerprint into the metadata of its columns, and registers here under it.
 */
final class Upstream {
  private static final String KEY = "geodesic_model";

  /** The column by which a client of Spark Connect hands over the model of {@code setModel}. */
  private static final String CHOSEN = "_geodesic_chosen_model";

  private record Offer(String fingerprint, ModelFolder.Opened model) {}

  private static final Map<VectorColumns.Work, Offer> OFFERS = new WeakHashMap<>();

  private Upstream() {}

  static Metadata mark(String fingerprint) {
    return new MetadataBuilder().putString(KEY, fingerprint).build();
  }

  /**
   * Registers a model. The key is weak, so the entry lasts while some Dataset's plan refers to the
   * work.
   */
  static synchronized void offer(
      String fingerprint, ModelFolder.Opened model, VectorColumns.Work work) {
    OFFERS.put(work, new Offer(fingerprint, model));
  }

  /**
   * The model that was handed over, or that made the given column, or the only one that made any.
   */
  static synchronized ModelFolder.Opened find(StructType schema, String preferred) {
    String name = List.of(schema.fieldNames()).contains(CHOSEN) ? CHOSEN : preferred;
    StructField first = schema.fields()[Schemas.position(schema, name)];
    List<String> marks =
        (first.metadata().contains(KEY) ? List.of(first) : List.of(schema.fields()))
            .stream()
                .filter(field -> field.metadata().contains(KEY))
                .map(field -> field.metadata().getString(KEY))
                .distinct()
                .toList();
    if (marks.size() > 1) {
      throw new BadInputException(
          "The data has passed through several ProjectionModels. Choose one with setModel.");
    }
    return OFFERS.values().stream()
        .filter(offer -> marks.contains(offer.fingerprint))
        .map(Offer::model)
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "GeodesicTransformer has no model. Call setModel, or put a ProjectionEstimator"
                        + " or ProjectionModel before it and keep that stage's output column."));
  }
}
