package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.internal.djl.OnnxGraph;
import java.util.List;
import java.util.Set;

/** Pools a model of images as its architecture does in transformers. */
final class ImagePooling {
  /** The architectures that have a class token. */
  private static final Set<String> CLASS_TOKEN =
      Set.of("vit", "deit", "vit_msn", "dinov2", "dinov2_with_registers", "dinov3_vit", "pvt");

  /**
   * Those that average their tokens or places. ConvNeXT, BEiT and CLIP are in neither set: their
   * poolers have weights, which an export of the states lacks.
   */
  private static final Set<String> MEAN =
      Set.of(
          "swin",
          "swinv2",
          "donut-swin",
          "focalnet",
          "levit",
          "dinat",
          "resnet",
          "regnet",
          "bit",
          "efficientnet",
          "mobilenet_v1",
          "mobilenet_v2",
          "mobilevit",
          "mobilevitv2");

  private ImagePooling() {}

  static String output(PretrainedFolder folder, List<String> outputs, EncodeOptions options) {
    // Such a classifier reads the class token, so its file has no weights for the pooler, which
    // stays random.
    boolean hasRandomPooler =
        folder.modelType().matches("vit|deit")
            && folder
                .json("config.json")
                .path("architectures")
                .path(0)
                .asText()
                .contains("ForImageClassification");
    return NetworkOutputs.choose(
        folder,
        outputs,
        options,
        List.of(
            "image_embeds",
            hasRandomPooler ? "last_hidden_state" : "pooler_output",
            "pooler_output"));
  }

  /** The pooling of an output, of which {@code trial} is one result. */
  static Pooling of(
      PretrainedFolder folder,
      String output,
      OnnxGraph.Values<float[]> trial,
      EncodeOptions options) {
    String type = folder.modelType();
    String stated = options.pooling();
    if (stated == null
        && Pooling.needsPooling(trial)
        && !CLASS_TOKEN.contains(type)
        && !MEAN.contains(type)) {
      throw new BadInputException(
          "The output '%s' of the model in %s is not pooled, and %s. Export it with its pooler, or give --pooling mean, or --pooling cls if it has a class token."
              .formatted(
                  output,
                  folder.shown(),
                  type.isEmpty()
                      ? "no config.json names its architecture"
                      : "the pooling of '" + type + "' is not known or needs further weights"));
    }
    Pooling.Mode mode =
        stated != null
            ? Pooling.Mode.named(stated)
            : CLASS_TOKEN.contains(type) ? Pooling.Mode.CLS : Pooling.Mode.MEAN;
    return new Pooling(output, List.of(mode), false, Pooling.ALL);
  }
}
