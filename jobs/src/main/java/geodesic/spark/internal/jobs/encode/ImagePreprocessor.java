package geodesic.spark.internal.jobs.encode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import geodesic.BadInputException;
import geodesic.spark.internal.io.image.Resampler;
import geodesic.spark.internal.io.image.Resampler.Filter;
import java.io.Serializable;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Resizes, crops and normalises images as transformers and timm do.
 *
 * @param shortestEdge what an image's shorter side becomes, or 0 if it does not keep its aspect
 * @param size otherwise the height and width that it gets; empty if it keeps its own
 * @param crop the height and width of the result, taken from the centre
 * @param roundsToEven whether a crop that falls between pixels goes to the even one, as in
 *     torchvision, and not to the lower
 * @param scale the factor of pixels from 0 to 255, before the mean is taken off
 */
record ImagePreprocessor(
    int shortestEdge,
    List<Integer> size,
    List<Integer> crop,
    boolean roundsToEven,
    Filter filter,
    double scale,
    double[] mean,
    double[] deviation)
    implements Serializable {
  static final String FILE = "preprocessor_config.json";

  /** Since version 5, transformers saves the settings of a processor's parts together. */
  static final String JOINT_FILE = "processor_config.json";

  static final int CHANNELS = 3;

  /** Larger than any usual model's input, so that a damaged setting cannot fill the heap. */
  private static final int LONGEST_SIDE = 2048;

  /** In the order of Pillow's numbers for them. */
  private static final List<Filter> FILTERS =
      List.of(Filter.NEAREST, Filter.LANCZOS, Filter.BILINEAR, Filter.BICUBIC);

  /** From this size on, ConvNeXT and ResNet stretch an image and do not crop it. */
  private static final int UNCROPPED_SIZE = 384;

  /** The share of a side that transformers keeps by default: 224 of 256 pixels. */
  private static final double USUAL_CROP = 0.875;

  /** The steps that are known, and those that concern only a model's labels or masks. */
  private static final Pattern STEPS =
      Pattern.compile(
          "do_(resize|center_crop|rescale|normalize|convert_rgb|reduce_labels|convert_annotations)");

  /** The lines of an image, from 0 to 255. */
  interface Lines {
    double[] get(int channel, int y);
  }

  /** Whether a folder says how images are prepared. */
  static boolean isIn(PretrainedFolder folder) {
    return !ofTransformers(folder).isMissingNode() || !ofTimm(folder).isMissingNode();
  }

  private static JsonNode ofTransformers(PretrainedFolder folder) {
    JsonNode joint = folder.json(JOINT_FILE).path("image_processor");
    return joint.isObject() ? joint : folder.json(FILE);
  }

  /** timm keeps its settings in config.json, and its older models have them at the top of it. */
  static JsonNode ofTimm(PretrainedFolder folder) {
    JsonNode config = folder.json("config.json");
    return config.has("input_size") && config.has("interpolation")
        ? config
        : config.path("pretrained_cfg");
  }

  static ImagePreprocessor read(PretrainedFolder folder) {
    JsonNode timm = ofTimm(folder);
    return timm.isMissingNode() ? read(folder, ofTransformers(folder)) : readTimm(folder, timm);
  }

  private static ImagePreprocessor readTimm(PretrainedFolder folder, JsonNode settings) {
    List<Integer> crop =
        List.of(settings.at("/input_size/1").asInt(), settings.at("/input_size/2").asInt());
    double share = settings.path("crop_pct").asDouble(USUAL_CROP);
    List<Integer> size = crop.stream().map(side -> (int) (side / share)).toList();
    String mode = settings.path("crop_mode").asText("center");
    boolean stretches = mode.equals("squash");
    if (!stretches && !(mode.equals("center") && size.get(0).equals(size.get(1)))) {
      throw unsupported(folder, "the crop_mode " + mode + " at the size " + crop);
    }
    if (Stream.concat(size.stream(), crop.stream())
        .anyMatch(side -> side < 1 || side > LONGEST_SIDE)) {
      throw unsupported(folder, "a size that is not from 1 to " + LONGEST_SIDE);
    }
    String interpolation = settings.path("interpolation").asText("bicubic");
    Filter filter =
        FILTERS.stream()
            .filter(known -> known.name().equalsIgnoreCase(interpolation))
            .findFirst()
            .orElseThrow(() -> unsupported(folder, "the interpolation " + interpolation));
    return new ImagePreprocessor(
        stretches ? 0 : size.get(0),
        stretches ? size : List.of(),
        crop,
        true,
        filter,
        1 / 255.0,
        channels(folder, settings.path("mean")),
        channels(folder, settings.path("std")));
  }

  private static ImagePreprocessor read(PretrainedFolder folder, JsonNode settings) {
    settings
        .fieldNames()
        .forEachRemaining(
            name -> {
              boolean step =
                  (name.startsWith("do_") && !STEPS.matcher(name).matches())
                      || name.matches("rescale_offset|include_top");
              if (step && settings.path(name).asBoolean()) {
                throw unsupported(folder, name);
              }
            });
    String type =
        settings
            .path("image_processor_type")
            .asText(settings.path("feature_extractor_type").asText());
    JsonNode stated =
        settings.path("do_resize").asBoolean(true)
            ? settings.path("size")
            : MissingNode.getInstance();
    // Older files give one number, whose meaning depends on the processor.
    int shortest =
        stated.isInt() && type.matches("(CLIP|Bit|ConvNext|MobileNet).*")
            ? stated.asInt()
            : stated.path("shortest_edge").asInt();
    List<Integer> size = shortest > 0 ? List.of() : sides(stated);
    List<Integer> crop =
        settings.path("do_center_crop").asBoolean(settings.hasNonNull("crop_size"))
            ? sides(settings.path("crop_size"))
            : size;
    if (shortest > 0 && (type.startsWith("ConvNext") || settings.hasNonNull("crop_pct"))) {
      boolean stretches = type.startsWith("ConvNext") && shortest >= UNCROPPED_SIZE;
      crop = crop.isEmpty() ? List.of(shortest, shortest) : crop;
      size = stretches ? crop : size;
      shortest = stretches ? 0 : (int) (shortest / settings.path("crop_pct").asDouble(USUAL_CROP));
    }
    if (crop.isEmpty()
        || stated.hasNonNull("longest_edge")
        || type.startsWith("Levit")
        || shortest > LONGEST_SIDE
        || Stream.concat(size.stream(), crop.stream())
            .anyMatch(side -> side < 1 || side > LONGEST_SIDE)) {
      throw unsupported(
          folder, "a size that is not the same for all images, or not from 1 to " + LONGEST_SIDE);
    }
    int filter = settings.path("resample").asInt(FILTERS.indexOf(Filter.BILINEAR));
    if (filter < 0 || filter >= FILTERS.size()) {
      throw unsupported(folder, "resample " + filter);
    }
    boolean normalises = settings.path("do_normalize").asBoolean(settings.has("image_mean"));
    return new ImagePreprocessor(
        shortest,
        size,
        crop,
        false,
        FILTERS.get(filter),
        settings.path("do_rescale").asBoolean(true)
            ? settings.path("rescale_factor").asDouble(1 / 255.0)
            : 1,
        normalises ? channels(folder, settings.path("image_mean")) : new double[] {0, 0, 0},
        normalises ? channels(folder, settings.path("image_std")) : new double[] {1, 1, 1});
  }

  private static List<Integer> sides(JsonNode size) {
    if (size.isInt()) {
      return List.of(size.asInt(), size.asInt());
    } else if (size.isArray()) {
      return List.of(size.path(0).asInt(), size.path(1).asInt());
    }
    return size.has("height")
        ? List.of(size.path("height").asInt(), size.path("width").asInt())
        : List.of();
  }

  private static double[] channels(PretrainedFolder folder, JsonNode values) {
    if (!values.isNumber() && values.size() != CHANNELS) {
      throw unsupported(
          folder, "a normalisation without image_mean and image_std for red, green and blue");
    }
    return IntStream.range(0, CHANNELS)
        .mapToDouble(i -> (values.isNumber() ? values : values.path(i)).asDouble())
        .toArray();
  }

  private static BadInputException unsupported(PretrainedFolder folder, String what) {
    return new BadInputException(
        "The preprocessor of %s asks for %s, which cannot be done here. Prepare the images as an array, and give the ONNX file as --encoder."
            .formatted(folder.shown(), what));
  }

  /** The values of one prepared image. */
  int length() {
    return CHANNELS * crop.get(0) * crop.get(1);
  }

  /** Writes an image into an array from an offset on, channel by channel. */
  void prepare(Lines image, int height, int width, float[] into, int offset) {
    int newHeight = size.isEmpty() ? height : size.get(0);
    int newWidth = size.isEmpty() ? width : size.get(1);
    if (shortestEdge > 0) {
      newHeight =
          (int) Math.min(Integer.MAX_VALUE, (long) shortestEdge * height / Math.min(height, width));
      newWidth =
          (int) Math.min(Integer.MAX_VALUE, (long) shortestEdge * width / Math.min(height, width));
    }
    Resampler across =
        new Resampler(filter, width, newWidth, half(newWidth - crop.get(1)), crop.get(1));
    Resampler down =
        new Resampler(filter, height, newHeight, half(newHeight - crop.get(0)), crop.get(0));
    int at = offset;
    for (int channel = 0; channel < CHANNELS; channel++) {
      double[][] narrowed = new double[height][];
      for (int y = down.firstNeeded(); y < down.endOfNeeded(); y++) {
        narrowed[y] = asBytes(across.across(image.get(channel, y)));
      }
      for (int y = 0; y < crop.get(0); y++) {
        for (double value : asBytes(down.down(narrowed, y, crop.get(1)))) {
          into[at++] = (float) ((value * scale - mean[channel]) / deviation[channel]);
        }
      }
    }
  }

  private int half(int margin) {
    return roundsToEven ? (int) Math.rint(margin / 2.0) : Math.floorDiv(margin, 2);
  }

  /** Pillow rounds after each of its two passes. */
  private static double[] asBytes(double[] line) {
    for (int i = 0; i < line.length; i++) {
      line[i] = line[i] <= 0 ? 0 : Math.min(255, (int) (line[i] + 0.5));
    }
    return line;
  }

  String describe() {
    String resized =
        shortestEdge > 0
            ? "resized to a shorter side of " + shortestEdge
            : size.isEmpty() ? "not resized" : "resized to " + size.get(1) + "x" + size.get(0);
    return "Images are "
        + resized
        + (crop.equals(size) ? "" : ", cropped to " + crop.get(1) + "x" + crop.get(0))
        + " and normalised.";
  }
}
