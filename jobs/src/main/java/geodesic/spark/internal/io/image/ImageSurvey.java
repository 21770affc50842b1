package geodesic.spark.internal.io.image;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Wording;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the images of an input have in common, from which the shape of a row follows. */
public final class ImageSurvey implements Serializable {
  private static final long serialVersionUID = 1L;

  public static final String SCALED = "Pixels are scaled to 0..1. --raw-pixels keeps 0..255.";

  private final InputOptions options;
  private final boolean keepsFiles;

  /** The place of the first image of each size, for no more than two sizes. */
  private final LinkedHashMap<List<Integer>, String> sizes = new LinkedHashMap<>();

  private long count;
  private boolean colour;
  private long transparent;
  private long drawnInTransparency;

  public ImageSurvey(Role role, InputOptions options) {
    this.options = options;
    keepsFiles = role.keepsImageFiles();
  }

  public void add(Picture picture, String place) {
    addSize(
        options.imageSize().isEmpty()
            ? List.of(picture.height(), picture.width())
            : options.imageSize(),
        place);
    count++;
    colour |= !picture.isGrey();
    transparent += picture.isTransparent() ? 1 : 0;
    drawnInTransparency += picture.isDrawnInTransparency() ? 1 : 0;
  }

  public void add(ImageSurvey later) {
    later.sizes.forEach(this::addSize);
    count += later.count;
    colour |= later.colour;
    transparent += later.transparent;
    drawnInTransparency += later.drawnInTransparency;
  }

  private void addSize(List<Integer> size, String place) {
    if (sizes.size() < 2 && !keepsFiles) {
      sizes.putIfAbsent(size, place);
    }
  }

  public long count() {
    return count;
  }

  /** Whether the images are known to differ in size, so that looking further is of no use. */
  public boolean hasTwoSizes() {
    return sizes.size() > 1;
  }

  /** The shape of a row, which is empty for images that stay files. */
  public List<Integer> shape(String path) {
    if (hasTwoSizes()) {
      throw new BadInputException(
          sizes.entrySet().stream()
              .map(one -> one.getValue() + " is " + one.getKey().get(1) + "x" + one.getKey().get(0))
              .collect(
                  Collectors.joining(
                      ", but ", "", ". Bring the images to one size with --image-size WxH.")));
    }
    List<Integer> shape =
        channels() == 1 ? size() : List.of(channels(), size().get(0), size().get(1));
    SizeLimits.dimension(shape, path, "Shrink the images with --image-size, such as 224x224.");
    return keepsFiles ? List.of() : shape;
  }

  /** The value of {@code z}: the pixels, or the file itself. */
  public Object value(byte @Nullable [] file) throws Picture.Undecodable {
    if (keepsFiles && file != null) {
      return file;
    }
    return Picture.decode(file)
        .pixels(channels(), size().get(0), size().get(1), options.rawPixels() ? 255 : 1);
  }

  public List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (!keepsFiles) {
      notes.add(
          "The images have %2$sx%3$s pixels, %1$s."
              .formatted(
                  channels() == 1 ? "grey" : "RGB (--image-channels 1 makes them grey)",
                  size().get(1),
                  size().get(0)));
    }
    if (!keepsFiles && !options.rawPixels()) {
      notes.add(SCALED);
    }
    if (drawnInTransparency > 0) {
      notes.add(
          "Drawn in transparency alone, and so laid on white (or on black, if light): "
              + Wording.count(drawnInTransparency, "image")
              + ".");
    }
    if (transparent > drawnInTransparency) {
      notes.add(
          "The transparency of "
              + Wording.count(transparent - drawnInTransparency, "image")
              + " is ignored.");
    }
    return notes;
  }

  private List<Integer> size() {
    return sizes.keySet().stream().findFirst().orElse(List.of(1, 1));
  }

  private int channels() {
    return Objects.requireNonNullElse(options.imageChannels(), colour ? 3 : 1);
  }
}
