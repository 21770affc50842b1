package geodesic.spark.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.spark.internal.io.image.PictureRenderer;
import java.awt.image.BufferedImage;
import java.awt.image.Raster;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class PictureRendererTest {
  private static final double[][] RANGES = {{0, 1}, {-1, 1}, {0, 255}, {-7, 3}, {1e-5, 3e-5}};

  /** Red rises to the right, green downwards, and blue against both. From 0 to 1. */
  private static double ramp(int x, int y, int channel, int width, int height) {
    double across = x / (width - 1.0);
    double down = y / (height - 1.0);
    return channel == 0 ? across : channel == 1 ? down : 1 - (across + down) / 2;
  }

  private static BufferedImage read(byte[] png) throws IOException {
    return ImageIO.read(new ByteArrayInputStream(png));
  }

  @Property(tries = 60, seed = "1")
  void everyLayoutAndRangeGivesTheSamePixels(
      @ForAll @IntRange(min = 8, max = 20) int height,
      @ForAll @IntRange(max = 4) int range,
      @ForAll boolean colour,
      @ForAll boolean last,
      @ForAll boolean flat)
      throws IOException {
    int width = flat ? height : height + 3;
    int channels = colour ? 3 : 1;
    double[] values = new double[channels * height * width];
    for (int i = 0; i < values.length; i++) {
      int pixel = last ? i / channels : i % (height * width);
      int channel = last ? i % channels : i / (height * width);
      double level = ramp(pixel % width, pixel / width, channel, width, height);
      values[i] = RANGES[range][0] + level * (RANGES[range][1] - RANGES[range][0]);
    }
    List<Integer> shaped =
        last ? List.of(height, width, channels) : List.of(channels, height, width);
    PictureRenderer pictures =
        PictureRenderer.fit(flat ? List.of(values.length) : shaped, new double[][] {values});
    Raster pixels = read(PictureRenderer.png(pictures.draw(values))).getRaster();
    assertThat(List.of(pixels.getWidth(), pixels.getHeight(), pixels.getNumBands()))
        .containsExactly(width, height, channels);
    for (int i = 0; i < values.length; i++) {
      int x = i % width;
      int y = i / width % height;
      int channel = i / width / height;
      assertThat(pixels.getSampleDouble(x, y, channel))
          .isCloseTo(255 * ramp(x, y, channel, width, height), within(0.51));
    }
  }

  @Example
  void overshootIsCutAndDoesNotGreyTheBlack() {
    double[] values = IntStream.range(0, 100).mapToDouble(i -> i < 50 ? 0 : 1).toArray();
    values[0] = -0.4;
    values[2] = Double.NaN;
    values[99] = 1.6;
    Raster pixels =
        PictureRenderer.fit(List.of(100), new double[][] {values}).draw(values).getRaster();
    assertThat(pixels.getSamples(0, 0, 3, 1, 0, new int[3])).containsOnly(0);
    assertThat(pixels.getSamples(7, 9, 3, 1, 0, new int[3])).containsOnly(255);
  }

  @Example
  void whatIsNoImageBecomesBars() {
    for (List<Integer> shape : List.of(List.of(768), List.of(256, 3), List.of(8, 8, 12))) {
      double[][] noise = {new Random(1).doubles(768).toArray()};
      assertThat(PictureRenderer.fit(shape, noise).areImages()).isFalse();
    }
    double[] values = {1, -1};
    BufferedImage bars = PictureRenderer.fit(List.of(2), new double[][] {values}).draw(values);
    assertThat(bars.getRGB(20, 10))
        .isEqualTo(bars.getRGB(70, 85))
        .isNotEqualTo(bars.getRGB(20, 85));
    assertThat(bars.getRGB(20, 85)).isEqualTo(bars.getRGB(70, 10));
  }

  @Example
  void aSheetHoldsEveryFrameAtItsOwnBrightness() throws IOException {
    BufferedImage frame = new BufferedImage(1, 1, BufferedImage.TYPE_BYTE_GRAY);
    frame.getRaster().setSample(0, 0, 0, 77);
    Strip.Row row = new Strip.Row("", List.of(frame, frame, frame));
    BufferedImage sheet = read(StripSheet.png(List.of(new Strip("", List.of(row, row)))));
    int width = sheet.getWidth();
    int[] pixels = sheet.getRGB(0, 0, width, sheet.getHeight(), null, 0, width);
    assertThat(IntStream.of(pixels).filter(rgb -> rgb == 0xff4d4d4d).count())
        .isEqualTo(6 * 96 * 96);
  }
}
