package geodesic.spark.internal.pca;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import geodesic.BadInputException;
import geodesic.internal.format.Safetensors;
import geodesic.internal.format.Tensor;
import geodesic.spark.internal.io.ColumnNames;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.OutputFolder;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** A saved {@link PcaModel}: a JSON description and safetensors, in a folder beside the points. */
public final class PcaFiles {
  static final String FOLDER = "_encoder";

  private static final String DESCRIPTION = "encoder.json";
  private static final String WEIGHTS = "encoder.safetensors";
  private static final int FORMAT_VERSION = 1;
  private static final Gson GSON = new GsonBuilder().setPrettyPrinting().create();

  private PcaFiles() {}

  public static void write(PcaModel pca, OutputFolder points) {
    Map<String, byte[]> files = files(pca);
    for (String name : List.of(WEIGHTS, DESCRIPTION)) {
      points.write(FOLDER + "/" + name, Objects.requireNonNull(files.get(name)));
    }
  }

  public static Map<String, byte[]> files(PcaModel pca) {
    Map<String, Tensor> tensors = new TreeMap<>();
    tensors.put("mean", Tensor.of(pca.mean, pca.mean.length));
    tensors.put("components", Tensor.ofRows(pca.components));
    tensors.put("explained_variance_ratio", Tensor.of(pca.varianceShares, pca.dimension()));
    byte[] weights = Safetensors.write(tensors);
    JsonObject json = new JsonObject();
    json.addProperty("format_version", FORMAT_VERSION);
    json.addProperty("kind", "pca");
    json.add("data_shape", GSON.toJsonTree(pca.shape));
    json.addProperty("dimension", pca.dimension());
    json.addProperty("weights_sha256", DigestUtils.sha256Hex(weights));
    return Map.of(
        WEIGHTS,
        weights,
        DESCRIPTION,
        ColumnNames.add((GSON.toJson(json) + "\n").getBytes(UTF_8), pca.columns()));
  }

  /** Reads from the folder itself, from the points that hold it, or from a run that holds those. */
  public static PcaModel read(Configuration hadoop, Path given) {
    for (Path folder :
        List.of(given, new Path(given, FOLDER), new Path(given, "points/" + FOLDER))) {
      if (HadoopFiles.status(hadoop, new Path(folder, DESCRIPTION)) != null) {
        return readFolder(hadoop, folder);
      }
    }
    throw new BadInputException(
        ("%s holds no saved PCA or autoencoder. Name the output of `encode --encoder pca:N` or"
                + " `train-autoencoder`, or a model's file.")
            .formatted(HadoopFiles.display(given)));
  }

  private static PcaModel readFolder(Configuration hadoop, Path folder) {
    String name = HadoopFiles.display(folder);
    String text = new String(HadoopFiles.read(hadoop, new Path(folder, DESCRIPTION)), UTF_8);
    try {
      JsonObject json = JsonParser.parseString(text).getAsJsonObject();
      int version = field(json, "format_version").getAsInt();
      if (version > FORMAT_VERSION) {
        throw new BadInputException(
            "The PCA in %s has format %s, and this geodesic reads up to %s. Upgrade geodesic."
                .formatted(name, version, FORMAT_VERSION));
      }
      byte[] weights = HadoopFiles.read(hadoop, new Path(folder, WEIGHTS));
      if (!DigestUtils.sha256Hex(weights).equals(field(json, "weights_sha256").getAsString())) {
        throw new JsonParseException(WEIGHTS + " is cut short or altered");
      }
      Map<String, Tensor> tensors = Safetensors.read(weights, name + "/" + WEIGHTS);
      return new PcaModel(
          GSON.fromJson(field(json, "data_shape").getAsJsonArray(), int[].class),
          ColumnNames.in(text.getBytes(UTF_8)),
          tensor(tensors, "mean").values(),
          tensor(tensors, "components").rows(),
          tensor(tensors, "explained_variance_ratio").values());
    } catch (JsonParseException
        | IllegalStateException
        | UnsupportedOperationException
        | NumberFormatException e) {
      String why = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      throw new BadInputException("The PCA in " + name + " is damaged: " + why + ".", e);
    }
  }

  private static JsonElement field(JsonObject json, String name) {
    JsonElement value = json.get(name);
    if (value == null) {
      throw new JsonParseException(DESCRIPTION + " lacks " + name);
    }
    return value;
  }

  private static Tensor tensor(Map<String, Tensor> tensors, String name) {
    Tensor tensor = tensors.get(name);
    if (tensor == null) {
      throw new JsonParseException(WEIGHTS + " lacks " + name);
    }
    return tensor;
  }
}
