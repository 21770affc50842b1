package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.input.InputOptions;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImagesTest {
  @TempDir Path folder;

  private Path image(String name, int type, int width, int... samples) throws IOException {
    int bands = type == BufferedImage.TYPE_INT_RGB ? 3 : 1;
    BufferedImage image = new BufferedImage(width, samples.length / bands / width, type);
    image.getRaster().setPixels(0, 0, width, image.getHeight(), samples);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ImageIO.write(image, name.endsWith("png") ? "png" : "jpeg", bytes);
    return write(folder.resolve(name), bytes.toByteArray());
  }

  @Test
  void greyImagesKeepTheirValuesAndTheirFolderIsTheLabel() throws IOException {
    image("dog/b.png", BufferedImage.TYPE_USHORT_GRAY, 2, 65535, 13107);
    image("cat/a.png", BufferedImage.TYPE_BYTE_GRAY, 2, 51, 102);
    image("dog/_c.JPG", BufferedImage.TYPE_BYTE_GRAY, 2, 204, 204);
    write(folder.resolve("labels.csv"), "a,b\n");
    Read read = points(folder);
    assertThat(read.plan().shape()).containsExactly(1, 2);
    assertThat(read.rows())
        .containsExactly(
            row(0L, z(0.2, 0.4), "cat", "cat/a.png"),
            row(1L, z(0.8, 0.8), "dog", "dog/_c.JPG"),
            row(2L, z(1, 0.2), "dog", "dog/b.png"));
  }

  @Test
  void colourComesChannelByChannel() throws IOException {
    image("3/a.png", BufferedImage.TYPE_INT_RGB, 2, 255, 0, 0, 0, 0, 255);
    image("4/b.png", BufferedImage.TYPE_BYTE_GRAY, 2, 51, 0);
    Read read = points(folder);
    assertThat(read.plan().shape()).containsExactly(3, 1, 2);
    assertThat(read.column(1)).containsExactly(z(1, 0, 0, 0, 0, 1), z(0.2, 0, 0.2, 0, 0.2, 0));
    assertThat(read.column(2)).containsExactly(3L, 4L);
    assertThat(points(folder, InputOptions.builder().imageChannels(1)).column(1))
        .containsExactly(z(0.299, 0.114), z(0.2, 0));
  }

  @Test
  void sizesMustAgreeOrBeChosen() throws IOException {
    image("a.png", BufferedImage.TYPE_BYTE_GRAY, 2, 10, 20, 30, 40);
    image("b.png", BufferedImage.TYPE_BYTE_GRAY, 1, 7);
    refused(() -> points(folder), "a.png is 2x2", "b.png is 1x1", "--image-size");
    assertThat(
            points(folder, InputOptions.builder().imageSize(List.of(1, 1)).rawPixels(true))
                .column(1))
        .containsExactly(z(25), z(7));
  }

  @Test
  void aDamagedImageIsABadRowAndKeepsItsPosition() throws IOException {
    int[] noise = new Random(1).ints(64 * 64, 0, 256).toArray();
    Path cut = image("a.jpg", BufferedImage.TYPE_BYTE_GRAY, 64, noise);
    Files.write(cut, Arrays.copyOf(Files.readAllBytes(cut), 1000));
    write(folder.resolve("b.png"), "not an image");
    image("c.png", BufferedImage.TYPE_BYTE_GRAY, 64, noise);
    refused(() -> points(folder), "a.jpg", "--skip-bad-rows");
    assertThat(points(folder, InputOptions.builder().skipBadRows(true)).column(0))
        .containsExactly(2L);
  }
}
