package geodesic.spark.internal.io.image;

import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * A decoded PNG or JPEG, turned as its EXIF says. Values are taken as stored, with no gamma.
 * Transparency is ignored, unless the picture is of one colour and so has nothing else to show.
 */
public final class Picture {
  private final BufferedImage image;
  private final ExifOrientation orientation;
  private final boolean transparent;

  /** The colour of a picture that is drawn in transparency alone, as RGB; otherwise -1. */
  private final int ink;

  private Picture(BufferedImage image, ExifOrientation orientation) {
    this.image = image;
    this.orientation = orientation;
    int first = image.getRGB(0, 0);
    int differing = 0;
    int[] line = new int[image.getWidth()];
    for (int y = 0; image.getColorModel().hasAlpha() && y < image.getHeight(); y++) {
      for (int pixel : image.getRGB(0, y, line.length, 1, line, 0, line.length)) {
        differing |= pixel ^ first;
      }
    }
    transparent = differing >>> 24 != 0;
    ink = transparent && (differing & 0xffffff) == 0 ? first & 0xffffff : -1;
  }

  /** An image that is damaged or too large, as opposed to storage that fails. */
  public static final class Undecodable extends Exception {
    private static final long serialVersionUID = 1L;

    Undecodable(String reason) {
      super(reason);
    }
  }

  static byte[] bytes(Storage storage, InputFile file) throws Undecodable {
    if (file.length() > SizeLimits.IMAGE_BYTES) {
      throw new Undecodable(
          "it is above the limit of " + (SizeLimits.IMAGE_BYTES >> 20) + " MiB for an image");
    }
    return storage.head(file, SizeLimits.IMAGE_BYTES);
  }

  public static Picture decode(byte @Nullable [] bytes) throws Undecodable {
    if (bytes == null) {
      throw new Undecodable("its image is missing, or was saved as a path without its bytes");
    }
    try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
      if (!readers.hasNext()) {
        throw new Undecodable("it is not a PNG or JPEG image");
      }
      ImageReader reader = readers.next();
      try {
        return new Picture(decode(reader, in), ExifOrientation.of(bytes));
      } finally {
        reader.dispose();
      }
    } catch (IOException | RuntimeException e) {
      // ImageIO's decoders answer damage with all kinds of unchecked exceptions too.
      throw new Undecodable("the image cannot be decoded (" + Wording.firstLine(e) + ")");
    }
  }

  private static BufferedImage decode(ImageReader reader, ImageInputStream in)
      throws IOException, Undecodable {
    reader.setInput(in, true, true);
    if ((long) reader.getWidth(0) * reader.getHeight(0) > SizeLimits.IMAGE_PIXELS) {
      throw new Undecodable(
          "%sx%s is above the limit of %s pixels"
              .formatted(reader.getWidth(0), reader.getHeight(0), SizeLimits.IMAGE_PIXELS));
    }
    // The JPEG decoder fills what is missing with grey, and only warns.
    List<String> warnings = new ArrayList<>();
    reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
    BufferedImage image = reader.read(0);
    if (warnings.stream().anyMatch(warning -> warning.matches("(?is).*(truncated|premature).*"))) {
      throw new Undecodable("the image was cut short");
    }
    return image;
  }

  public int width() {
    return orientation.transposes() ? image.getHeight() : image.getWidth();
  }

  public int height() {
    return orientation.transposes() ? image.getWidth() : image.getHeight();
  }

  /** Whether some pixels are more transparent than others. */
  boolean isTransparent() {
    return transparent;
  }

  boolean isDrawnInTransparency() {
    return ink >= 0;
  }

  boolean isGrey() {
    if (image.getColorModel() instanceof IndexColorModel palette) {
      return IntStream.range(0, palette.getMapSize())
          .allMatch(
              i ->
                  palette.getRed(i) == palette.getGreen(i)
                      && palette.getRed(i) == palette.getBlue(i));
    }
    return image.getColorModel().getNumColorComponents() == 1;
  }

  /** The picture in RGB, shrunk until neither side is longer than given. */
  public BufferedImage thumbnail(int side) {
    double scale = Math.min(1, (double) side / Math.max(width(), height()));
    int width = (int) Math.max(1, Math.round(scale * width()));
    int height = (int) Math.max(1, Math.round(scale * height()));
    double[] pixels = pixels(3, height, width, 255);
    BufferedImage small = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    for (int i = 0; i < pixels.length; i++) {
      small
          .getRaster()
          .setSample(
              i % width, i / width % height, i / width / height, (int) Math.round(pixels[i]));
    }
    return small;
  }

  /** The pixels, channel by channel and row by row, from 0 to {@code top}. */
  double[] pixels(int channels, int height, int width, double top) {
    double[] pixels = new double[channels * height * width];
    // Grey from colour is the luma of ITU-R BT.601.
    double[] weights =
        channels == 1 && !isGrey() ? new double[] {0.299, 0.587, 0.114} : new double[] {1, 1, 1};

    Resampler across = new Resampler(Resampler.Filter.BILINEAR, width(), width, 0, width);
    Resampler down = new Resampler(Resampler.Filter.BILINEAR, height(), height, 0, height);
    for (int band = 0; band < (channels == 1 && isGrey() ? 1 : 3); band++) {
      double[][] narrowed = new double[height()][];
      for (int y = 0; y < height(); y++) {
        narrowed[y] = across.across(line(band, y, top));
      }
      int plane = channels == 1 ? 0 : band * height * width;
      for (int y = 0; y < height; y++) {
        double[] line = down.down(narrowed, y, width);
        for (int x = 0; x < width; x++) {
          pixels[plane + y * width + x] += weights[band] * line[x];
        }
      }
    }
    return pixels;
  }

  /** One line of red, green or blue, from 0 to {@code top}. */
  public double[] line(int band, int y, double top) {
    boolean turned = orientation.transposes();
    int at = (turned ? orientation.reversesX() : orientation.reversesY()) ? height() - 1 - y : y;
    Rectangle area = turned ? new Rectangle(at, 0, 1, width()) : new Rectangle(0, at, width(), 1);
    double[] line = stored(band, area, top);
    if (turned ? orientation.reversesY() : orientation.reversesX()) {
      ArrayUtils.reverse(line);
    }
    return line;
  }

  /** From the raster where it can be, because getRGB would brighten a grey image. */
  private double[] stored(int band, Rectangle area, double top) {
    ColorModel model = image.getColorModel();
    double[] values = new double[area.width * area.height];
    if (ink >= 0 || model instanceof IndexColorModel) {
      int[] colours = image.getRGB(area.x, area.y, area.width, area.height, null, 0, area.width);
      // Dark ink is laid on white, and light ink on black.
      int paper = ((ink >> 8) & 0xff) < 128 ? 255 : 0;
      for (int i = 0; i < values.length; i++) {
        double alpha = ink >= 0 ? (colours[i] >>> 24) / 255.0 : 1;
        values[i] =
            (alpha * ((colours[i] >> (16 - 8 * band)) & 0xff) + (1 - alpha) * paper) * top / 255;
      }
      return values;
    }
    int stored = model.getNumColorComponents() == 1 ? 0 : band;
    double full = (1 << model.getComponentSize(stored)) - 1;
    int[] samples = samples(area, stored);
    int[] black = model.getNumColorComponents() == 4 ? samples(area, 3) : null;
    for (int i = 0; i < values.length; i++) {
      values[i] =
          black == null
              ? samples[i] * top / full
              : (1 - samples[i] / full) * (1 - black[i] / full) * top;
    }
    return values;
  }

  private int[] samples(Rectangle area, int band) {
    return image
        .getRaster()
        .getSamples(area.x, area.y, area.width, area.height, band, (int[]) null);
  }
}
