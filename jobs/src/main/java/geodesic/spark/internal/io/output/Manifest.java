package geodesic.spark.internal.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.BadInputException;
import java.util.List;
import java.util.function.Function;

/** The file {@code _geodesic.json}, which marks a finished output as ours and says what made it. */
public final class Manifest {
  public static final String NAME = "_geodesic.json";

  private static final int FORMAT_VERSION = 1;
  private static final Gson GSON =
      new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create();

  private Manifest() {}

  /** Writes the record, with the names in the folder other than a table's parts. */
  static byte[] toBytes(
      String kind, Provenance provenance, List<String> entries, List<String> processors) {
    JsonObject json = new JsonObject();
    json.addProperty("format_version", FORMAT_VERSION);
    json.addProperty("kind", kind);
    json.addProperty("geodesic_version", Provenance.version());
    json.add("options", GSON.toJsonTree(provenance.options()));
    json.addProperty("seed", provenance.seed());
    json.add("counts", GSON.toJsonTree(provenance.counts()));
    json.add("seconds", GSON.toJsonTree(provenance.seconds()));
    if (!provenance.figures().isEmpty()) {
      json.add("figures", GSON.toJsonTree(provenance.figures()));
    }
    if (!processors.isEmpty()) {
      json.add("processors", GSON.toJsonTree(processors));
    }
    json.add("entries", GSON.toJsonTree(entries));
    return (GSON.toJson(json) + "\n").getBytes(UTF_8);
  }

  /** Reads the names that the record lists. */
  static List<String> entries(byte[] bytes, String file) {
    return read(
        bytes,
        file,
        "Remove its folder yourself, or choose another output.",
        json ->
            json.getAsJsonArray("entries").asList().stream()
                .map(JsonElement::getAsString)
                .toList());
  }

  /** Reads some part of a record. If the record is damaged, the user gets the advice. */
  public static <T> T read(byte[] bytes, String file, String advice, Function<JsonObject, T> part) {
    try {
      JsonObject json = JsonParser.parseString(new String(bytes, UTF_8)).getAsJsonObject();
      requireKnown(json.get("format_version").getAsInt(), FORMAT_VERSION, file);
      return part.apply(json);
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new BadInputException(file + " is damaged. " + advice, e);
    }
  }

  static void requireKnown(int version, int newest, String file) {
    if (version > newest) {
      throw new BadInputException(
          "%s has format %s, and this geodesic reads up to %s. Upgrade geodesic."
              .formatted(file, version, newest));
    }
  }
}
