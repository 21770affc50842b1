package geodesic.spark.internal.jobs.encode;

import com.fasterxml.jackson.databind.JsonNode;
import geodesic.BadInputException;
import geodesic.spark.internal.djl.OnnxGraph;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes one code for each row of a network's output.
 *
 * @param modes how the states of a row's tokens are pooled, if the output has them
 * @param stated whether the model's folder says so, or these are our defaults
 */
record Pooling(String output, List<Mode> modes, boolean normalises, boolean stated)
    implements Serializable {

  /** As in PyTorch's normalize, which sentence-transformers calls. */
  private static final double LEAST_NORM = 1e-12;

  /** The modes of sentence-transformers, in the order in which it joins them. */
  enum Mode {
    CLS("cls_token"),
    MAX("max_tokens"),
    MEAN("mean_tokens"),
    MEAN_SQRT_LEN_TOKENS("mean_sqrt_len_tokens"),
    WEIGHTEDMEAN("weightedmean_tokens"),
    LASTTOKEN("lasttoken");

    private final String olderKey;

    Mode(String olderKey) {
      this.olderKey = "pooling_mode_" + olderKey;
    }

    private double weight(int token, int tokens) {
      return switch (this) {
        case CLS -> token == 0 ? 1 : 0;
        case MAX -> 1;
        case MEAN -> 1.0 / tokens;
        case MEAN_SQRT_LEN_TOKENS -> 1 / Math.sqrt(tokens);
        case WEIGHTEDMEAN -> 2.0 * (token + 1) / tokens / (tokens + 1);
        case LASTTOKEN -> token == tokens - 1 ? 1 : 0;
      };
    }
  }

  private static final List<String> STATES = List.of("token_embeddings", "last_hidden_state");

  static Pooling ofImages(List<String> outputs, @Nullable String wanted) {
    String output =
        choose(outputs, wanted, List.of("image_embeds", "pooler_output", "last_hidden_state"));
    return new Pooling(output, List.of(Mode.CLS), false, true);
  }

  /** Follows modules.json. Without it, the mean of the tokens is scaled to length 1. */
  static Pooling ofTexts(PretrainedFolder folder, List<String> outputs, @Nullable String wanted) {
    JsonNode modules = folder.json("modules.json");
    List<Mode> modes = List.of(Mode.MEAN);
    boolean normalises = false;
    List<String> preferred = new ArrayList<>(List.of("sentence_embedding", "text_embeds"));
    preferred.addAll(modules.isEmpty() ? List.of("pooler_output") : List.of());
    preferred.addAll(STATES);
    String output = choose(outputs, wanted, preferred);
    for (JsonNode module : modules) {
      String type = module.path("type").asText().replaceFirst(".*\\.", "");
      switch (type) {
        case "Transformer" -> {}
        case "Pooling" -> modes = modes(folder, module.path("path").asText() + "/config.json");
        case "Normalize" -> normalises = true;
        default -> {
          if (!output.equals("sentence_embedding")) {
            throw new BadInputException(
                "The model in %s has a module %s that its ONNX file lacks. Export all of it: optimum-cli export onnx --library sentence_transformers --model %1$s FOLDER"
                    .formatted(folder.shown(), type));
          }
        }
      }
    }
    return new Pooling(
        output,
        modes,
        normalises || (modules.isEmpty() && STATES.contains(output)),
        !modules.isEmpty());
  }

  private static List<Mode> modes(PretrainedFolder folder, String name) {
    folder.bytes(name);
    JsonNode settings = folder.json(name);
    List<String> named = new ArrayList<>();
    JsonNode stated = settings.path("pooling_mode");
    (stated.isTextual() ? List.of(stated) : stated).forEach(mode -> named.add(mode.asText()));
    List<Mode> modes =
        named.isEmpty()
            ? Stream.of(Mode.values())
                .filter(mode -> settings.path(mode.olderKey).asBoolean())
                .toList()
            : named.stream()
                .flatMap(
                    one ->
                        Stream.of(Mode.values()).filter(mode -> mode.name().equalsIgnoreCase(one)))
                .toList();
    if (modes.isEmpty() || modes.size() < named.size()) {
      throw new BadInputException(
          "%s in %s states no pooling that is known.".formatted(name, folder.shown()));
    }
    if (!settings.path("include_prompt").asBoolean(true) && !TextEncoder.prompt(folder).isEmpty()) {
      throw new BadInputException(
          "The model in %s leaves its prompt out of the pooling, which cannot be done here. Encode with sentence-transformers."
              .formatted(folder.shown()));
    }
    return modes;
  }

  private static String choose(
      List<String> outputs, @Nullable String wanted, List<String> preferred) {
    if (wanted == null) {
      return preferred.stream().filter(outputs::contains).findFirst().orElse(outputs.get(0));
    } else if (wanted.matches("\\d{1,9}")
        && Integer.parseInt(wanted) < outputs.size()
        && !outputs.contains(wanted)) {
      return outputs.get(Integer.parseInt(wanted));
    } else if (!outputs.contains(wanted)) {
      throw new BadInputException(
          "The model has no output '%s'. It has: %s."
              .formatted(wanted, String.join(", ", outputs)));
    }
    return wanted;
  }

  /** The code of a row, of whose tokens no more than {@code tokens} are real and not padding. */
  float[] code(OnnxGraph.Values<float[]> result, int row, int tokens) {
    long[] shape = result.shape();
    if (shape.length < 2 || shape.length > 4 || shape[0] <= row) {
      throw new BadInputException(
          "The output '%s' has the shape %s, and so no code for each row. Choose another with --encoder-output."
              .formatted(output, Arrays.toString(shape)));
    }
    float[] values = result.values();
    int size = (int) (values.length / shape[0]);
    int start = row * size;
    double[] code = new double[shape.length == 3 ? modes.size() * (int) shape[2] : (int) shape[1]];
    if (shape.length == 3) {
      int width = (int) shape[2];
      int count = (int) Math.min(tokens, shape[1]);
      for (int m = 0; m < modes.size(); m++) {
        Mode mode = modes.get(m);
        for (int token = 0; token < count; token++) {
          double weight = mode.weight(token, count);
          for (int i = 0; i < width; i++) {
            double value = weight * values[start + token * width + i];
            int at = m * width + i;
            code[at] = mode == Mode.MAX && token > 0 ? Math.max(code[at], value) : code[at] + value;
          }
        }
      }
    } else {
      // A map of features is averaged over its places, of which a pooled output has one.
      int places = size / code.length;
      for (int i = 0; i < size; i++) {
        code[i / places] += (double) values[start + i] / places;
      }
    }
    double length =
        normalises ? Math.max(LEAST_NORM, Math.sqrt(Arrays.stream(code).map(v -> v * v).sum())) : 1;
    float[] floats = new float[code.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) (code[i] / length);
    }
    return floats;
  }

  /** What is done to an output with this number of axes, in words. */
  String describe(int axes) {
    String pooled =
        modes.stream()
            .map(mode -> mode.name().toLowerCase(Locale.ROOT))
            .collect(Collectors.joining(" and "));
    return "The code is the output '%s'%s%s%s."
        .formatted(
            output,
            axes == 3
                ? " with " + pooled + " pooling"
                : axes == 4 ? ", averaged over its places" : "",
            normalises ? ", scaled to length 1" : "",
            stated ? "" : ", as the folder has no modules.json");
  }
}
