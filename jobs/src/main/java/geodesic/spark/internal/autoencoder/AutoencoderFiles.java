package geodesic.spark.internal.autoencoder;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import geodesic.BadInputException;
import geodesic.internal.format.Safetensors;
import geodesic.internal.format.Tensor;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import geodesic.spark.internal.io.ColumnNames;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.OutputFolder;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** A saved {@link AutoencoderModel}: a JSON description, and safetensors. */
public record AutoencoderFiles(String description, byte[] weights) implements Serializable {
  static final String DESCRIPTION = "autoencoder.json";
  static final String WEIGHTS = "autoencoder.safetensors";

  private static final int FORMAT_VERSION = 1;
  private static final Gson GSON =
      new GsonBuilder()
          .setPrettyPrinting()
          .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
          .create();

  private record Description(
      int formatVersion,
      String kind,
      String content,
      int components,
      List<Integer> dataShape,
      int dimension,
      String weightsSha256,
      @Nullable AutoencoderHistory training) {}

  public static AutoencoderFiles of(AutoencoderModel model, @Nullable AutoencoderHistory history) {
    byte[] weights = weights(model);
    Description description =
        new Description(
            FORMAT_VERSION,
            model.kind.toString(),
            model.form.content().toString(),
            model.components(),
            model.dataShape(),
            model.dimension(),
            DigestUtils.sha256Hex(weights),
            history);
    return new AutoencoderFiles(GSON.toJson(description) + "\n", weights);
  }

  static String fingerprint(AutoencoderModel model) {
    return DigestUtils.sha256Hex(weights(model));
  }

  private static byte[] weights(AutoencoderModel model) {
    Map<String, Tensor> tensors = new TreeMap<>();
    tensors.put("mean", Tensor.of(model.form.mean(), model.form.size()));
    tensors.put("scale", Tensor.of(new double[] {model.form.scale()}, 1));
    put(tensors, "encoder.", model.encoder);
    put(tensors, "decoder.", model.decoder);
    return Safetensors.write(tensors);
  }

  private static void put(Map<String, Tensor> tensors, String prefix, Network network) {
    for (int n = 0; n < network.layers().size(); n++) {
      Layer layer = network.layers().get(n);
      tensors.put(
          prefix + n + ".weight", Tensor.of(layer.weights(), layer.outputs(), layer.inputs()));
      tensors.put(prefix + n + ".bias", Tensor.of(layer.bias(), layer.outputs()));
    }
  }

  /** Writes the files, with the names of the columns that it was trained on. */
  public void write(OutputFolder folder, List<String> columns) {
    folder.write(WEIGHTS, weights);
    folder.write(DESCRIPTION, ColumnNames.add(description.getBytes(UTF_8), columns));
  }

  /** The folder that has either file: the given one, or the one in a run. */
  static Optional<Path> find(Configuration hadoop, Path given) {
    FileStatus status = HadoopFiles.status(hadoop, given);
    if (status == null || !status.isDirectory()) {
      return Optional.empty();
    }
    return Stream.of(given, new Path(given, AutoencoderModel.FOLDER))
        .filter(
            folder ->
                Stream.of(DESCRIPTION, WEIGHTS)
                    .anyMatch(name -> HadoopFiles.status(hadoop, new Path(folder, name)) != null))
        .findFirst();
  }

  static AutoencoderModel read(Configuration hadoop, Path given) {
    Path folder = find(hadoop, given).orElse(given);
    if (HadoopFiles.status(hadoop, new Path(folder, OutputFolder.UNFINISHED)) != null) {
      throw new BadInputException(
          HadoopFiles.display(folder) + " is unfinished. Run the command that writes it again.");
    }
    String description = new String(HadoopFiles.read(hadoop, new Path(folder, DESCRIPTION)), UTF_8);
    return new AutoencoderFiles(description, HadoopFiles.read(hadoop, new Path(folder, WEIGHTS)))
        .open(HadoopFiles.display(folder));
  }

  /** The names of the columns that a saved autoencoder was trained on. */
  public static List<String> columns(Configuration hadoop, Path given) {
    return ColumnNames.in(
        HadoopFiles.read(hadoop, new Path(find(hadoop, given).orElse(given), DESCRIPTION)));
  }

  public static List<String> warnings(Configuration hadoop, Path folder) {
    String text = new String(HadoopFiles.read(hadoop, new Path(folder, DESCRIPTION)), UTF_8);
    AutoencoderHistory history = GSON.fromJson(text, Description.class).training();
    return history == null ? List.of() : history.warnings();
  }

  /** The autoencoder, or a refusal that calls it by a name. */
  AutoencoderModel open(String name) {
    int version;
    try {
      JsonElement json = JsonParser.parseString(description);
      version = json.getAsJsonObject().get("format_version").getAsInt();
      if (version <= FORMAT_VERSION) {
        return assemble(GSON.fromJson(json, Description.class));
      }
    } catch (RuntimeException e) {
      String why = e instanceof BadInputException ? e.getMessage() : DESCRIPTION + " is not whole.";
      throw new BadInputException("The autoencoder in " + name + " is damaged: " + why, e);
    }
    throw new BadInputException(
        "The autoencoder in %s has format %d, and this geodesic reads up to %d. Upgrade geodesic."
            .formatted(name, version, FORMAT_VERSION));
  }

  private AutoencoderModel assemble(Description said) {
    if (!DigestUtils.sha256Hex(weights).equals(said.weightsSha256())) {
      throw new BadInputException(WEIGHTS + " is cut short or altered.");
    }
    Map<String, Tensor> tensors = Safetensors.read(weights, WEIGHTS);
    AutoencoderKind kind = AutoencoderKind.named(said.kind());
    RowScaling form =
        new RowScaling(
            RowContent.valueOf(said.content().toUpperCase(Locale.ROOT)),
            said.components(),
            List.copyOf(said.dataShape()),
            tensor(tensors, "mean").values(),
            tensor(tensors, "scale").values()[0]);
    List<Layer> encoder = layers(tensors, "encoder.");
    List<Layer> decoder = layers(tensors, "decoder.");
    AutoencoderModel model = new AutoencoderModel(kind, form, encoder, decoder);
    boolean fits =
        form.shape().stream().reduce(1, Math::multiplyExact) == form.size()
            && (form.content() == RowContent.DIRECTIONS ? form.group() > 1 : form.group() == 1)
            && form.size() % form.group() == 0
            && said.dimension() == model.dimension()
            && encoder.get(encoder.size() - 1).outputs()
                == LatentSample.outputs(kind, model.dimension())
            && decoder.get(decoder.size() - 1).outputs() == form.size() + model.spreads();
    if (!fits) {
      throw new BadInputException(DESCRIPTION + " does not fit the weights.");
    }
    return model;
  }

  private static List<Layer> layers(Map<String, Tensor> tensors, String prefix) {
    List<Layer> layers = new ArrayList<>();
    for (int n = 0; n == 0 || tensors.containsKey(prefix + n + ".weight"); n++) {
      layers.add(
          new Layer(
              tensor(tensors, prefix + n + ".weight").floats(),
              tensor(tensors, prefix + n + ".bias").floats()));
    }
    return layers;
  }

  private static Tensor tensor(Map<String, Tensor> tensors, String name) {
    return Optional.ofNullable(tensors.get(name))
        .orElseThrow(() -> new BadInputException(WEIGHTS + " lacks " + name + "."));
  }

  private Object readResolve() {
    return open("a broadcast");
  }
}
