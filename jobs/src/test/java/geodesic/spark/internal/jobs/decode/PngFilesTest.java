package geodesic.spark.internal.jobs.decode;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import javax.imageio.ImageIO;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PngFilesTest {
  @TempDir Path folder;

  private static byte[] png(int width) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ImageIO.write(new BufferedImage(width, 1, BufferedImage.TYPE_BYTE_GRAY), "png", bytes);
    return bytes.toByteArray();
  }

  @Test
  void aSpeculativeTaskLeavesAWholeImageAloneAndReplacesACutOne() throws IOException {
    Path whole = Files.write(folder.resolve("whole.png"), png(1));
    Path cut = Files.write(folder.resolve("cut.png"), Arrays.copyOf(png(1), 40));
    Path absent = folder.resolve("below/absent.png");
    for (Path file : new Path[] {whole, cut, absent}) {
      PngFiles.write(
          new Configuration(), new org.apache.hadoop.fs.Path(file.toUri()), png(2), true);
    }
    assertThat(whole).hasBinaryContent(png(1));
    assertThat(cut).hasBinaryContent(png(2));
    assertThat(absent).hasBinaryContent(png(2));
  }
}
