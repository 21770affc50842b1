package geodesic.spark.internal.jobs.encode;

import com.fasterxml.jackson.databind.JsonNode;
import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The pooling of a model of text: as its modules.json says, which sentence-transformers writes.
 *
 * @param isGuess whether neither the model nor the user says how to pool
 */
record TextPooling(Pooling pooling, boolean isGuess) {
  private static final String WHOLE_MODEL = "sentence_embedding";

  /** Without modules.json, the mean of the tokens is scaled to length 1. */
  static TextPooling read(
      PretrainedFolder folder, List<String> outputs, EncodeOptions options, TextSettings settings) {
    JsonNode modules = folder.json("modules.json");
    // CLIP and SigLIP were trained through their pooler. BERT's was trained for another task, or
    // not at all.
    boolean hasOwnPooler = folder.modelType().matches("(clip|siglip).*");
    List<String> pooled = new ArrayList<>(List.of(WHOLE_MODEL, "text_embeds"));
    pooled.addAll(modules.isEmpty() || hasOwnPooler ? List.of("pooler_output") : List.of());
    String output = NetworkOutputs.choose(folder, outputs, options, pooled);
    List<Pooling.Mode> modes =
        List.of(settings.padding().width() > 0 ? Pooling.Mode.LASTTOKEN : Pooling.Mode.MEAN);
    boolean normalises = modules.isEmpty() && NetworkOutputs.STATES.contains(output);
    for (JsonNode module : modules) {
      String type = module.path("type").asText().replaceFirst(".*\\.", "");
      switch (type) {
        case "Transformer" -> {}
        case "Pooling" ->
            modes = modes(folder, module.path("path").asText() + "/config.json", settings.prompt());
        case "Normalize" -> normalises = true;
        default -> {
          if (!output.equals(WHOLE_MODEL)) {
            throw new BadInputException(
                "The model in %s has a module %s that its output '%s' lacks. Export all of it: optimum-cli export onnx --library sentence_transformers --model %1$s FOLDER"
                    .formatted(folder.shown(), type, output));
          }
        }
      }
    }
    String stated = options.pooling();
    int kept = folder.json(TextSettings.OF_SENTENCES).path("truncate_dim").asInt(Pooling.ALL);
    if (kept < 1) {
      throw new BadInputException(
          "The truncate_dim of the model in %s is %d. It must be above 0."
              .formatted(folder.shown(), kept));
    }
    boolean isOwn =
        output.equals(WHOLE_MODEL)
            || output.equals("text_embeds")
            || (hasOwnPooler && pooled.contains(output));
    return new TextPooling(
        new Pooling(
            output, stated == null ? modes : List.of(Pooling.Mode.named(stated)), normalises, kept),
        modules.isEmpty() && !isOwn && stated == null && options.output() == null);
  }

  private static List<Pooling.Mode> modes(PretrainedFolder folder, String name, String prompt) {
    folder.bytes(name);
    JsonNode settings = folder.json(name);
    List<String> named = new ArrayList<>();
    JsonNode stated = settings.path("pooling_mode");
    (stated.isTextual() ? List.of(stated) : stated).forEach(mode -> named.add(mode.asText()));
    List<Pooling.Mode> modes =
        named.isEmpty()
            ? Stream.of(Pooling.Mode.values())
                .filter(mode -> settings.path(mode.olderKey).asBoolean())
                .toList()
            : named.stream()
                .flatMap(
                    one ->
                        Stream.of(Pooling.Mode.values())
                            .filter(mode -> mode.name().equalsIgnoreCase(one)))
                .toList();
    if (modes.isEmpty() || modes.size() < named.size()) {
      throw new BadInputException(
          "%s in %s states no pooling that is known.".formatted(name, folder.shown()));
    }
    if (!settings.path("include_prompt").asBoolean(true) && !prompt.isEmpty()) {
      throw new BadInputException(
          "The model in %s leaves its prompt out of the pooling, which cannot be done here. Encode with sentence-transformers."
              .formatted(folder.shown()));
    }
    return modes;
  }
}
