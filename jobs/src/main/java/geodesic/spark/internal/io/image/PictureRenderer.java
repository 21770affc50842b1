package geodesic.spark.internal.io.image;

import geodesic.internal.linalg.Scalars;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Draws decoded vectors of one shape: as grey or colour images if they are images, else as bar
 * charts. All get one scale of brightness, so that they can be compared. It can be broadcast.
 */
public final class PictureRenderer implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A side of up to 4 is taken for channels or coordinates. */
  private static final int SHORTEST_SIDE = 5;

  /** A shorter flat vector whose length is a square is more likely no image. */
  private static final int SHORTEST_FLAT_SIDE = 8;

  /** Enough for steady quantiles, and quick to sort. */
  private static final int MOST_SAMPLED_VALUES = 200_000;

  private static final double[][] USUAL_RANGES = {{0, 1}, {-1, 1}, {0, 255}};

  /** The size at which the page shows a frame. */
  private static final int CHART_SIDE = 96;

  private static final int BACKGROUND = 0xf4f5f7;
  private static final int BAR_COLOUR = 0x2a6fdb;

  /** So many values at each end do not widen an image's own range. */
  private static final double EXTREME_SHARE = 0.001;

  /** So many values at each end may lie far outside a usual range. */
  private static final double OVERSHOOT_SHARE = 0.02;

  private record Layout(int height, int width, int channels, boolean channelsLast)
      implements Serializable {
    int index(int y, int x, int channel) {
      int pixel = y * width + x;
      return channelsLast ? pixel * channels + channel : channel * height * width + pixel;
    }

    /** The mean squared difference of neighbouring pixels. For noise it is twice the variance. */
    double roughness(double[][] rows) {
      double sum = 0;
      long count = 0;
      for (double[] row : rows) {
        for (int y = 1; y < height; y++) {
          for (int x = 1; x < width; x++) {
            double here = row[index(y, x, 0)];
            double square =
                Math.pow(here - row[index(y - 1, x, 0)], 2)
                    + Math.pow(here - row[index(y, x - 1, 0)], 2);
            sum += Double.isFinite(square) ? square : 0;
            count += 2;
          }
        }
      }
      return sum / (double) count;
    }
  }

  private final @Nullable Layout layout;
  private final double low;
  private final double high;

  private PictureRenderer(@Nullable Layout layout, double[] range) {
    this.layout = layout;
    low = range[0];
    high = range[1];
  }

  /**
   * Finds the layout and the range of values. These shapes are images: [h, w]; [c, h, w] and [h, w,
   * c] with 1, 3 or 4 channels; a flat square from 8 by 8 up; and three flat squares, if the
   * samples look like images. Axes of length 1 do not count.
   *
   * @param samples some decoded vectors, which show the range; a few dozen do
   */
  public static PictureRenderer fit(List<Integer> shape, double[][] samples) {
    double[] values = someFiniteValues(samples);
    int[] axes = shape.stream().mapToInt(Integer::intValue).filter(n -> n != 1).toArray();
    Layout layout = axes.length == 1 ? flatLayout(axes[0], samples, values) : shapedLayout(axes);
    return new PictureRenderer(layout, layout == null ? chartRange(values) : imageRange(values));
  }

  /** Draws vectors of any shape as bar charts. */
  public static PictureRenderer charts(double[][] samples) {
    return new PictureRenderer(null, chartRange(someFiniteValues(samples)));
  }

  private static double[] someFiniteValues(double[][] samples) {
    long all = Arrays.stream(samples).mapToLong(row -> row.length).sum();
    // A prime stride does not fall into step with rows or channels.
    int stride = all <= MOST_SAMPLED_VALUES ? 1 : all <= 20L * MOST_SAMPLED_VALUES ? 11 : 101;
    long[] seen = {0};
    return Arrays.stream(samples)
        .flatMapToDouble(Arrays::stream)
        .filter(value -> seen[0]++ % stride == 0 && Double.isFinite(value))
        .toArray();
  }

  private static @Nullable Layout shapedLayout(int[] axes) {
    Layout layout = null;
    if (axes.length == 2) {
      layout = new Layout(axes[0], axes[1], 1, false);
    } else if (axes.length == 3 && (axes[0] == 3 || axes[0] == 4)) {
      layout = new Layout(axes[1], axes[2], axes[0], false);
    } else if (axes.length == 3 && (axes[2] == 3 || axes[2] == 4)) {
      layout = new Layout(axes[0], axes[1], axes[2], true);
    }
    return layout != null && Math.min(layout.height, layout.width) >= SHORTEST_SIDE ? layout : null;
  }

  private static @Nullable Layout flatLayout(int size, double[][] samples, double[] values) {
    int grey = (int) Math.round(Math.sqrt(size));
    if (grey * grey == size && grey >= SHORTEST_FLAT_SIDE) {
      return new Layout(grey, grey, 1, false);
    }
    int side = (int) Math.round(Math.sqrt(size / 3.0));
    if (3 * side * side != size || side < SHORTEST_FLAT_SIDE) {
      return null;
    }
    // An embedding of 768 values has this size too, but its neighbours are not alike.
    double mean = Arrays.stream(values).average().orElse(0);
    double variance = Arrays.stream(values).map(v -> (v - mean) * (v - mean)).average().orElse(0);
    return Stream.of(new Layout(side, side, 3, false), new Layout(side, side, 3, true))
        .min(Comparator.comparingDouble(candidate -> candidate.roughness(samples)))
        .filter(best -> best.roughness(samples) <= variance)
        .orElse(null);
  }

  /** A usual range that the values fill, though decoders overshoot it; else their own. */
  private static double[] imageRange(double[] values) {
    if (values.length == 0) {
      return USUAL_RANGES[0];
    }
    double[] own = {
      Scalars.quantile(values, EXTREME_SHARE), Scalars.quantile(values, 1 - EXTREME_SHARE)
    };
    double dark = Scalars.quantile(values, OVERSHOOT_SHARE);
    double bright = Scalars.quantile(values, 1 - OVERSHOOT_SHARE);
    for (double[] usual : USUAL_RANGES) {
      double quarter = (usual[1] - usual[0]) / 4;
      boolean fills = own[1] - own[0] >= quarter || own[1] == own[0];
      if (fills && dark >= usual[0] - quarter && bright <= usual[1] + quarter) {
        return usual;
      }
    }
    return own[1] > own[0] ? own : new double[] {own[0] - 1, own[0] + 1};
  }

  private static double[] chartRange(double[] values) {
    double least = Math.min(0, Arrays.stream(values).min().orElse(0));
    double most = Math.max(0, Arrays.stream(values).max().orElse(0));
    return new double[] {least, most > least ? most : 1};
  }

  /** Whether the vectors are images. If not, {@link #draw} gives bar charts. */
  public boolean areImages() {
    return layout != null;
  }

  /** The picture of one vector. Values beyond the range are cut, and NaN is black or no bar. */
  public BufferedImage draw(double[] values) {
    return layout == null ? chart(values) : image(layout, values);
  }

  private BufferedImage image(Layout shape, double[] values) {
    int type =
        switch (shape.channels) {
          case 1 -> BufferedImage.TYPE_BYTE_GRAY;
          case 3 -> BufferedImage.TYPE_INT_RGB;
          default -> BufferedImage.TYPE_INT_ARGB;
        };
    BufferedImage image = new BufferedImage(shape.width, shape.height, type);
    // Samples are set as they are: setRGB would apply a gamma to grey.
    for (int channel = 0; channel < shape.channels; channel++) {
      for (int y = 0; y < shape.height; y++) {
        for (int x = 0; x < shape.width; x++) {
          image
              .getRaster()
              .setSample(x, y, channel, level(values[shape.index(y, x, channel)], 255));
        }
      }
    }
    return image;
  }

  private int level(double value, int top) {
    return (int) Math.round(top * Scalars.clamp((value - low) / (high - low), 0, 1));
  }

  private BufferedImage chart(double[] values) {
    BufferedImage image = new BufferedImage(CHART_SIDE, CHART_SIDE, BufferedImage.TYPE_INT_RGB);
    int top = CHART_SIDE - 1;
    int zero = level(0, top);
    for (int x = 0; x < CHART_SIDE; x++) {
      int first = (int) ((long) x * values.length / CHART_SIDE);
      int next = (int) ((x + 1L) * values.length / CHART_SIDE);
      boolean gap = 3 * values.length <= CHART_SIDE && next > first;
      int from = zero;
      int to = zero;
      for (int i = first; i < Math.max(next, first + 1) && !gap; i++) {
        int level = Double.isNaN(values[i]) ? zero : level(values[i], top);
        from = Math.min(from, level);
        to = Math.max(to, level);
      }
      for (int y = 0; y <= top; y++) {
        image.setRGB(x, top - y, y >= from && y <= to ? BAR_COLOUR : BACKGROUND);
      }
    }
    return image;
  }

  /** An image as the bytes of a PNG file. */
  public static byte[] png(BufferedImage image) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** The image in a PNG file that {@link #png} wrote. */
  public static BufferedImage ofPng(byte[] file) {
    try {
      return Objects.requireNonNull(
          ImageIO.read(new MemoryCacheImageInputStream(new ByteArrayInputStream(file))),
          "no image");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
