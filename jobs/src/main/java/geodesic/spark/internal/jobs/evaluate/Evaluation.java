package geodesic.spark.internal.jobs.evaluate;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.Manifest;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/**
 * What {@code evaluate} found: one comparison for each task.
 *
 * @param points the labelled points that were scored
 * @param notes what was left out, or makes the figures doubtful
 */
public record Evaluation(
    int points, int classes, List<Comparison> comparisons, List<String> notes) {
  /** The file in an output folder. */
  public static final String FILE = "evaluation.json";

  /** Explains two methods whose names are easily confused. */
  public static final String LEGEND =
      "\"Straight lines\" is the plain distance of two points, and needs no model. --metric"
          + " euclidean is the length of the shortest way between them that stays on the data.";

  private static final int FORMAT_VERSION = 1;
  private static final Gson GSON =
      new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create();

  /** A method's score in percent, and its standard error. */
  public record Score(String method, double score, double error) {}

  /**
   * Some methods at one task.
   *
   * @param task a short name that does not change
   * @param scores the simplest method comes first
   * @param choice the method to use
   * @param advice the same as a sentence
   */
  public record Comparison(
      String task, String title, List<Score> scores, String choice, String advice) {}

  /**
   * Whether a method of ours is the choice for some task. Their names start with a flag or with
   * embed.
   */
  public boolean showsGain() {
    return comparisons.stream().anyMatch(one -> one.choice.matches("(--|embed).*"));
  }

  /** The findings as text. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(
        String.format(
            Locale.ROOT,
            "Scored on %,d labelled points of %d classes, in percent, with standard errors.",
            points,
            classes));
    lines.add(LEGEND);
    lines.addAll(notes);
    for (Comparison comparison : comparisons) {
      lines.add("");
      lines.add(comparison.title);
      comparison.scores.forEach(
          one ->
              lines.add(
                  String.format(
                      Locale.ROOT, "  %-36s %5.1f +- %.1f", one.method, one.score, one.error)));
      lines.add("  " + comparison.advice);
    }
    return lines;
  }

  /** Writes and finishes a folder. */
  public void write(OutputFolder folder, Map<String, String> options, long seed) {
    JsonObject json = new JsonObject();
    json.addProperty("format_version", FORMAT_VERSION);
    GSON.toJsonTree(this).getAsJsonObject().asMap().forEach(json::add);
    folder.claim();
    folder.write(FILE, (GSON.toJson(json) + "\n").getBytes(StandardCharsets.UTF_8));
    folder.finish(new Provenance(options, seed, Map.of("points", (long) points), Map.of()));
  }

  /** Reads what {@link #write} wrote. */
  public static Evaluation read(Configuration hadoop, Path folder) {
    Path file = new Path(folder, FILE);
    return Manifest.read(
        HadoopFiles.read(hadoop, file),
        HadoopFiles.display(file),
        "Run evaluate again.",
        json -> GSON.fromJson(json, Evaluation.class));
  }
}
