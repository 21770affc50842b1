package geodesic.spark.internal.jobs.encode;

import com.fasterxml.jackson.databind.JsonNode;
import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.internal.djl.OnnxGraph;
import java.util.List;
import java.util.stream.Stream;

/** Chooses the output of a pretrained network from which the code is made. */
final class NetworkOutputs {
  /** The outputs that hold a state for each token or place. */
  static final List<String> STATES = List.of("token_embeddings", "last_hidden_state");

  private NetworkOutputs() {}

  /**
   * The stated output. Otherwise it is the first there is of the pooled ones and the states, or of
   * the states alone where the user chooses the pooling.
   */
  static String choose(
      PretrainedFolder folder, List<String> outputs, EncodeOptions options, List<String> pooled) {
    String wanted = options.output();
    if (wanted == null) {
      return Stream.of(options.pooling() == null ? pooled : List.<String>of(), STATES, outputs)
          .flatMap(List::stream)
          .filter(
              name ->
                  outputs.contains(name) && (!name.contains("logits") || hasNoClassifier(folder)))
          .findFirst()
          .orElseThrow(() -> logits(folder, outputs.get(0)));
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

  /** optimum calls the output of any model of timm logits, even of one that has no classes. */
  private static boolean hasNoClassifier(PretrainedFolder folder) {
    return folder.json("config.json").path("num_classes").asInt(-1) == 0;
  }

  /**
   * Refuses a result that does not suit the options, or has one value for each class under another
   * name than logits.
   */
  static void check(
      PretrainedFolder folder,
      String output,
      OnnxGraph.Values<float[]> result,
      EncodeOptions options) {
    if (options.output() != null) {
      return;
    }
    JsonNode config = folder.json("config.json");
    int classes = config.path("num_classes").asInt(config.path("id2label").size());
    long width = result.shape().length == 2 ? result.shape()[1] : -1;
    boolean mayBeCode =
        output.matches(".*(embed|pooler|feature).*")
            || Stream.of("num_features", "hidden_size")
                .anyMatch(key -> config.path(key).asInt() == width);
    if (width == classes && !mayBeCode) {
      throw logits(folder, output);
    }
    if (options.pooling() != null && !Pooling.needsPooling(result)) {
      throw new BadInputException(
          "The output '%s' of the model in %s is already pooled. Leave out --pooling."
              .formatted(output, folder.shown()));
    }
  }

  private static BadInputException logits(PretrainedFolder folder, String output) {
    String export =
        ImagePreprocessor.ofTimm(folder).isMissingNode()
            ? "with optimum-cli export onnx --task feature-extraction"
            : "from timm.create_model(NAME, pretrained=True, num_classes=0)";
    return new BadInputException(
        "The model in %s gives logits, which are scores of classes and no code. Export it %s, or ask for them with --encoder-output %s."
            .formatted(folder.shown(), export, output));
  }
}
