package geodesic.spark.internal.io;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * The optional entry {@code columns} in the JSON of a model, a PCA or an autoencoder: the names of
 * the coordinates that it was fitted to. A release that does not know the entry passes over it.
 */
public final class ColumnNames {
  private static final String KEY = "columns";
  private static final Gson GSON = new GsonBuilder().setPrettyPrinting().serializeNulls().create();

  private ColumnNames() {}

  /** A description with the names added, if there are any. */
  public static byte[] add(byte[] description, List<String> names) {
    if (names.isEmpty()) {
      return description;
    }
    JsonObject json = parse(description);
    json.add(KEY, GSON.toJsonTree(names));
    return (GSON.toJson(json) + "\n").getBytes(StandardCharsets.UTF_8);
  }

  /** The names in a description that is known to be JSON; empty if it has none. */
  public static List<String> in(byte[] description) {
    JsonElement names = parse(description).get(KEY);
    if (names == null) {
      return List.of();
    }
    if (!names.isJsonArray()
        || !names.getAsJsonArray().asList().stream().allMatch(JsonElement::isJsonPrimitive)) {
      throw new BadInputException(
          "The entry columns of the model's JSON is damaged: it is no list of names.");
    }
    return names.getAsJsonArray().asList().stream().map(JsonElement::getAsString).toList();
  }

  private static JsonObject parse(byte[] description) {
    return JsonParser.parseString(new String(description, StandardCharsets.UTF_8))
        .getAsJsonObject();
  }
}
