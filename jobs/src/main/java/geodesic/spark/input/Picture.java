package geodesic.spark.input;

import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** A decoded PNG or JPEG. Values are taken as stored, with no gamma or transparency applied. */
final class Picture {
  private final BufferedImage image;

  private Picture(BufferedImage image) {
    this.image = image;
  }

  /** An image that is damaged or too large, as opposed to storage that fails. */
  static final class Undecodable extends Exception {
    private static final long serialVersionUID = 1L;

    Undecodable(String reason) {
      super(reason);
    }
  }

  static Picture read(Storage storage, InputFile file) throws Undecodable {
    if (file.length() > Limits.IMAGE_BYTES) {
      throw new Undecodable(
          "it is above the limit of " + (Limits.IMAGE_BYTES >> 20) + " MiB for an image");
    }
    byte[] bytes = storage.head(file, Limits.IMAGE_BYTES);
    try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
      if (!readers.hasNext()) {
        throw new Undecodable("it is not a PNG or JPEG image");
      }
      ImageReader reader = readers.next();
      try {
        return decode(reader, in);
      } finally {
        reader.dispose();
      }
    } catch (IOException | RuntimeException e) {
      // ImageIO's decoders answer damage with all kinds of unchecked exceptions too.
      throw new Undecodable("the image cannot be decoded (" + Wording.firstLine(e) + ")");
    }
  }

  private static Picture decode(ImageReader reader, ImageInputStream in)
      throws IOException, Undecodable {
    reader.setInput(in, true, true);
    if ((long) reader.getWidth(0) * reader.getHeight(0) > Limits.IMAGE_PIXELS) {
      throw new Undecodable(
          "%sx%s is above the limit of %s pixels"
              .formatted(reader.getWidth(0), reader.getHeight(0), Limits.IMAGE_PIXELS));
    }
    // The JPEG decoder fills what is missing with grey, and only warns.
    List<String> warnings = new ArrayList<>();
    reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
    BufferedImage image = reader.read(0);
    if (warnings.stream().anyMatch(warning -> warning.matches("(?is).*(truncated|premature).*"))) {
      throw new Undecodable("the image was cut short");
    }
    return new Picture(image);
  }

  int width() {
    return image.getWidth();
  }

  int height() {
    return image.getHeight();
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

  /** The pixels, channel by channel and row by row, from 0 to {@code top}. */
  double[] pixels(int channels, int height, int width, double top) {
    double[] pixels = new double[channels * height * width];
    // Grey from colour is the luma of ITU-R BT.601.
    double[] weights =
        channels == 1 && !isGrey() ? new double[] {0.299, 0.587, 0.114} : new double[] {1, 1, 1};
    Resampler across = new Resampler(width(), width);
    Resampler down = new Resampler(height(), height);
    for (int band = 0; band < (channels == 1 && isGrey() ? 1 : 3); band++) {
      double[][] narrowed = new double[height()][width];
      for (int y = 0; y < height(); y++) {
        double[] line = line(band, y, top);
        for (int x = 0; x < width; x++) {
          narrowed[y][x] = across.value(x, i -> line[i]);
        }
      }
      int plane = channels == 1 ? 0 : band * height * width;
      for (int i = 0; i < height * width; i++) {
        int x = i % width;
        pixels[plane + i] += weights[band] * down.value(i / width, y -> narrowed[y][x]);
      }
    }
    return pixels;
  }

  /** From the raster, because getRGB would brighten a grey image by converting it to sRGB. */
  private double[] line(int band, int y, double top) {
    ColorModel model = image.getColorModel();
    double[] line = new double[width()];
    boolean direct = !(model instanceof IndexColorModel);
    boolean cmyk = model.getNumColorComponents() == 4;
    int stored = model.getNumColorComponents() == 1 ? 0 : band;
    double full = direct ? (1 << model.getComponentSize(stored)) - 1 : 255;
    for (int x = 0; x < line.length; x++) {
      int value =
          direct
              ? image.getRaster().getSample(x, y, stored)
              : (image.getRGB(x, y) >> (16 - 8 * band)) & 0xff;
      line[x] =
          cmyk
              ? (1 - value / full) * (1 - image.getRaster().getSample(x, y, 3) / full) * top
              : value * top / full;
    }
    return line;
  }

  /** Bilinear resampling along one axis, widened when shrinking so that every pixel counts. */
  private record Resampler(int from, int to) {
    double value(int index, IntToDoubleFunction source) {
      if (from == to) {
        return source.applyAsDouble(index);
      }
      double centre = (index + 0.5) * from / to;
      double reach = Math.max(1, (double) from / to);
      double sum = 0;
      double total = 0;
      for (int i = (int) Math.max(0, centre - reach); i < Math.min(from, centre + reach); i++) {
        double weight = Math.max(0, 1 - Math.abs(i + 0.5 - centre) / reach);
        sum += weight * source.applyAsDouble(i);
        total += weight;
      }
      return sum / total;
    }
  }
}
