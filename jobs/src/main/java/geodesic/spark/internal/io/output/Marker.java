package geodesic.spark.internal.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;

/**
 * The file {@value OutputFolder#UNFINISHED}: what a later run must know to continue an output.
 *
 * @param token tells this output's chunks from any that an earlier writer's tasks leave behind
 * @param identity empty while the old contents are being removed, so that nothing continues them
 * @param entries the names that were written, other than chunks and bookkeeping
 * @param plan choices that depended on the cluster, such as the number of chunks
 */
record Marker(String token, Identity identity, Set<String> entries, Map<String, Integer> plan) {
  private static final int FORMAT_VERSION = 1;
  private static final Gson GSON =
      new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create();

  static Marker fresh(Identity identity, Collection<String> entries) {
    String token = UUID.randomUUID().toString().substring(0, 8);
    return new Marker(token, identity, new TreeSet<>(entries), new TreeMap<>());
  }

  byte[] toBytes() {
    JsonObject json = new JsonObject();
    json.addProperty("format_version", FORMAT_VERSION);
    json.addProperty(
        "note",
        "This output is being written, or its job ended early. Run the same command again.");
    json.addProperty("token", token);
    json.add("identity", GSON.toJsonTree(identity.parts()));
    json.add("entries", GSON.toJsonTree(entries));
    json.add("plan", GSON.toJsonTree(plan));
    return (GSON.toJson(json) + "\n").getBytes(UTF_8);
  }

  /** Reads a marker. One that is damaged has no identity, so its output can only be replaced. */
  static Marker read(byte[] bytes, String file) {
    Marker unknown = fresh(new Identity(Map.of()), List.of());
    try {
      JsonObject json = JsonParser.parseString(new String(bytes, UTF_8)).getAsJsonObject();
      if (!json.has("format_version")) {
        return unknown;
      }
      Manifest.requireKnown(json.get("format_version").getAsInt(), FORMAT_VERSION, file);
      if (!json.keySet().containsAll(List.of("token", "identity", "entries", "plan"))) {
        return unknown;
      }
      Map<String, String> parts = new TreeMap<>();
      Marker marker =
          new Marker(
              json.get("token").getAsString(),
              new Identity(parts),
              new TreeSet<>(),
              new TreeMap<>());
      for (var part : json.get("identity").getAsJsonObject().entrySet()) {
        parts.put(part.getKey(), part.getValue().getAsString());
      }
      json.get("entries").getAsJsonArray().forEach(name -> marker.entries.add(name.getAsString()));
      for (var choice : json.get("plan").getAsJsonObject().entrySet()) {
        marker.plan.put(choice.getKey(), choice.getValue().getAsInt());
      }
      return marker.token.matches("\\w+") ? marker : unknown;
    } catch (JsonParseException
        | IllegalStateException
        | UnsupportedOperationException
        | NumberFormatException e) {
      return unknown;
    }
  }
}
