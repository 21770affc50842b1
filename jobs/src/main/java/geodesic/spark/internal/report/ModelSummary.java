package geodesic.spark.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.model.ModelContents;
import geodesic.model.ManifoldModel;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.report.Report.Setting;
import geodesic.spark.internal.training.Training;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a report takes from a model.
 *
 * @param training null if the model has no such record, or one that was edited beyond use
 */
record ModelSummary(ModelContents contents, String fingerprint, @Nullable Training training) {
  static ModelSummary of(ModelFolder.Opened model) {
    return new ModelSummary(model.contents(), model.files().fingerprint(), training(model));
  }

  private static @Nullable Training training(ModelFolder.Opened model) {
    Gson gson = new Gson();
    JsonObject json =
        gson.fromJson(new String(model.files().description(), UTF_8), JsonObject.class);
    try {
      return json.get("training") instanceof JsonObject stored
              && stored.has("rounds")
              && stored.has("warnings")
          ? gson.fromJson(stored, Training.class)
          : null;
    } catch (JsonParseException e) {
      return null;
    }
  }

  int coordinates() {
    return contents.normalisation().origin().length;
  }

  /** In the units of the scaled points. */
  double sigma() {
    return contents.manifold().resolution() * contents.normalisation().scale();
  }

  /** Up to so many landmarks, in the user's units. */
  double[][] landmarks(int most) {
    double[][] all = contents.graph().points();
    double[][] some = new double[Math.min(most, all.length)][];
    Arrays.setAll(
        some,
        i -> contents.normalisation().toUser(all[(int) ((long) i * all.length / some.length)]));
    return contents.scaling().restore(some);
  }

  /** For rough data, whose principal axes show little, an embedding to draw it by; else null. */
  @Nullable DiffusionEmbedding picture() {
    return contents.hasRoughSamples() && coordinates() > ScatterProjection.AXES
        ? new DiffusionEmbedding(new ManifoldModel(contents), ScatterProjection.AXES)
        : null;
  }

  List<Report.Loss> losses() {
    return training == null
        ? List.of()
        : training.rounds().stream()
            .map(round -> new Report.Loss(round.step(), round.trainingLoss(), round.heldOutLoss()))
            .toList();
  }

  List<Setting> settings() {
    List<Setting> settings = new ArrayList<>();
    settings.add(new Setting("Sigma", String.format(Locale.ROOT, "%.3g", sigma())));
    settings.add(new Setting("Landmarks", grouped(contents.graph().points().length)));
    if (training != null) {
      settings.add(new Setting("Distinct points", grouped(training.points())));
      settings.add(new Setting("Network", training.depth() + " layers of " + training.width()));
      String effort = grouped(training.steps()) + " steps on " + training.workers() + " worker(s)";
      settings.add(new Setting("Training", effort));
      settings.add(new Setting("Seed", Long.toString(training.seed())));
    }
    return settings;
  }

  private static String grouped(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }
}
