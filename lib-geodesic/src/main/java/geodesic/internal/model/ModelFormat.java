package geodesic.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.BadInputException;
import geodesic.internal.format.Safetensors;
import geodesic.internal.format.Tensor;
import geodesic.internal.graph.EmptyBalls;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.network.Activation;
import geodesic.internal.network.Floats;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import java.io.Serializable;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A learned model as two files: a JSON description and safetensors. See docs/formats.md. */
public final class ModelFormat {
  public static final String DESCRIPTION = "model.json";
  public static final String WEIGHTS = "weights.safetensors";

  private static final String KIND = "geodesic-model";
  private static final String DIVISORS = "scaling.divisors";
  private static final int VERSION = 3;

  private static final Gson GSON = new GsonBuilder().setPrettyPrinting().create();

  /** The bytes of the two files. */
  public record Stored(byte[] description, byte[] weights) implements Serializable {
    /** The checksum of the weights, which identifies the model. */
    public String fingerprint() {
      return sha256(weights);
    }
  }

  private ModelFormat() {}

  /**
   * The files of a model that was trained.
   *
   * @param training how it was made, for people to read
   */
  public static Stored write(ModelContents contents, JsonElement training) {
    Map<String, Tensor> tensors = new LinkedHashMap<>();
    JsonObject settings = new JsonObject();
    ChartFormat.putTensors(contents.normalisation(), tensors);
    if (contents.hasNetwork()) {
      putNetwork(tensors, settings, contents);
    } else {
      settings.addProperty("sigma", contents.manifold().resolution());
      ChartFormat.putSettings(contents.normalisation(), settings);
    }
    Scaling scaling = contents.scaling();
    if (scaling.kind() == Scaling.Kind.COLUMNS) {
      tensors.put(DIVISORS, vector(scaling.divisors()));
    }
    if (!scaling.isNone()) {
      settings.addProperty("scaling", scaling.kind().label());
      settings.addProperty("scalingIsReversible", scaling.isReversible());
    }
    TrainingSamples samples = contents.samples();
    if (samples != null) {
      SampleFormat.put(tensors, settings, samples);
    }
    byte[] weights = Safetensors.write(tensors);
    JsonObject json = new JsonObject();
    json.addProperty("format", KIND);
    json.addProperty("version", versionOf(samples));
    json.addProperty("weightsSha256", sha256(weights));
    json.addProperty("settingsSha256", sha256(settings.toString().getBytes(UTF_8)));
    json.add("settings", settings);
    json.add("training", training);
    return new Stored((GSON.toJson(json) + "\n").getBytes(UTF_8), weights);
  }

  private static void putNetwork(
      Map<String, Tensor> tensors, JsonObject settings, ModelContents contents) {
    LearnedProjection projection = (LearnedProjection) contents.manifold();
    tensors.put("landmarks.points", ChartFormat.onManifold(contents, contents.graph().points()));
    tensors.put("landmarks.reach", vector(contents.graph().reach()));
    tensors.put(
        "voids.centres", ChartFormat.onManifold(contents, contents.graph().emptyBalls().centres()));
    tensors.put("voids.radii", vector(contents.graph().emptyBalls().radii()));
    List<Layer> layers = projection.network().layers();
    for (int n = 0; n < layers.size(); n++) {
      Layer layer = layers.get(n);
      tensors.put(
          "layers." + n + ".weight", Tensor.of(layer.weights(), layer.outputs(), layer.inputs()));
      tensors.put("layers." + n + ".bias", Tensor.of(layer.bias(), layer.outputs()));
    }
    tensors.put("skip", Tensor.of(projection.skip(), projection.dimension()));
    putEdges(tensors, "edges", contents.graph().edges());
    putEdges(tensors, "bridges", contents.graph().bridges());
    settings.addProperty(
        "activation", projection.network().activation().name().toLowerCase(Locale.ROOT));
    settings.addProperty("sigma", projection.sigma());
    ChartFormat.putSettings(contents.normalisation(), settings);
    settings.addProperty("segments", contents.segments());
    settings.addProperty("landmarkSpacing", contents.graph().spacing());
    settings.add("calibration", GSON.toJsonTree(contents.calibration()));
  }

  /** Format 1 has no samples, and format 2 no trust. A model is written as it was read. */
  private static int versionOf(@Nullable TrainingSamples samples) {
    if (samples == null) {
      return 1;
    }
    return samples.network() != null && samples.trust() == null ? 2 : VERSION;
  }

  /**
   * Reads a model from its files.
   *
   * @param name what an error calls the model
   * @throws BadInputException if they are no model, are damaged, or have a newer format
   */
  public static ModelContents read(Stored stored, String name) {
    try {
      JsonObject json =
          JsonParser.parseString(new String(stored.description, UTF_8)).getAsJsonObject();
      if (!json.has("format") || !json.get("format").getAsString().equals(KIND)) {
        throw new BadInputException(name + " is not a model that geodesic train wrote.");
      }
      int version = json.get("version").getAsInt();
      if (version > VERSION) {
        throw new BadInputException(
            "The model %s has format version %d, and this release reads up to %d. Upgrade geodesic."
                .formatted(name, version, VERSION));
      }
      JsonObject settings = json.getAsJsonObject("settings");
      check(json.get("weightsSha256"), stored.weights, name, WEIGHTS);
      check(json.get("settingsSha256"), settings.toString().getBytes(UTF_8), name, DESCRIPTION);
      Map<String, Tensor> tensors = Safetensors.read(stored.weights, name + "/" + WEIGHTS);
      if (!tensors.containsKey("skip")) {
        return ModelContents.ofGraph(
                ChartFormat.read(settings, tensors), SampleFormat.read(tensors, settings, null))
            .withScaling(scaling(settings, tensors));
      }
      ModelContents contents = contents(settings, tensors).withScaling(scaling(settings, tensors));
      return settings.has("rough")
          ? contents.withSamples(
              SampleFormat.read(tensors, settings, (LearnedProjection) contents.manifold()))
          : contents;
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new BadInputException(
          "The model " + name + " is damaged: " + DESCRIPTION + " is cut short or altered.", e);
    }
  }

  private static void check(JsonElement checksum, byte[] bytes, String name, String file) {
    if (!checksum.getAsString().equals(sha256(bytes))) {
      throw new BadInputException(
          "The model " + name + " is damaged: " + file + " is cut short or altered.");
    }
  }

  private static ModelContents contents(JsonObject settings, Map<String, Tensor> tensors) {
    List<Layer> layers = new ArrayList<>();
    for (int n = 0; tensors.containsKey("layers." + n + ".weight"); n++) {
      layers.add(
          new Layer(
              get(tensors, "layers." + n + ".weight").floats(),
              get(tensors, "layers." + n + ".bias").floats()));
    }
    Activation activation =
        Activation.valueOf(settings.get("activation").getAsString().toUpperCase(Locale.ROOT));
    Normalisation normalisation = ChartFormat.read(settings, tensors);
    return new ModelContents(
        normalisation,
        new LearnedProjection(
            new Network(layers, activation),
            get(tensors, "skip").floats(),
            settings.get("sigma").getAsDouble()),
        GSON.fromJson(settings.get("calibration"), Calibration.class),
        new LandmarkGraph(
            ChartFormat.points(get(tensors, "landmarks.points"), normalisation),
            get(tensors, "landmarks.reach").values(),
            settings.get("landmarkSpacing").getAsDouble(),
            edges(tensors, "edges"),
            edges(tensors, "bridges"),
            new EmptyBalls(
                ChartFormat.points(get(tensors, "voids.centres"), normalisation),
                get(tensors, "voids.radii").values())),
        settings.get("segments").getAsInt());
  }

  private static Scaling scaling(JsonObject settings, Map<String, Tensor> tensors) {
    if (!settings.has("scaling")) {
      return Scaling.NONE;
    }
    Scaling.Kind kind =
        Scaling.Kind.valueOf(settings.get("scaling").getAsString().toUpperCase(Locale.ROOT));
    return new Scaling(
        kind,
        kind == Scaling.Kind.COLUMNS ? get(tensors, DIVISORS).values() : new double[0],
        settings.get("scalingIsReversible").getAsBoolean());
  }

  private static void putEdges(Map<String, Tensor> tensors, String name, List<Edge> edges) {
    int[] ends = edges.stream().flatMapToInt(e -> IntStream.of(e.from(), e.to())).toArray();
    double[] lengths = edges.stream().mapToDouble(Edge::length).toArray();
    tensors.put(name + ".ends", Tensor.of(ends, edges.size(), 2));
    tensors.put(name + ".length", Tensor.of(Floats.of(lengths), edges.size()));
  }

  private static List<Edge> edges(Map<String, Tensor> tensors, String name) {
    int[] ends = get(tensors, name + ".ends").ints();
    float[] lengths = get(tensors, name + ".length").floats();
    return IntStream.range(0, lengths.length)
        .mapToObj(i -> new Edge(ends[2 * i], ends[2 * i + 1], lengths[i]))
        .toList();
  }

  private static Tensor vector(double[] values) {
    return Tensor.of(values, values.length);
  }

  static Tensor get(Map<String, Tensor> tensors, String name) {
    return Objects.requireNonNull(tensors.get(name), name);
  }

  private static String sha256(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256.", e);
    }
  }
}
