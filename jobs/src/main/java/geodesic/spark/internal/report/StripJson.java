package geodesic.spark.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import geodesic.spark.internal.io.image.PictureRenderer;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.Manifest;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.awt.image.WritableRaster;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** Strips as JSON, for the page and for the file in which a run keeps them. */
public final class StripJson {
  private static final int FORMAT_VERSION = 1;

  /** A frame with a longer side is shrunk, to keep the page small. */
  private static final int LARGEST_FRAME = 192;

  private static final Gson GSON = new Gson();

  /** These names are stored. A frame is a PNG file in Base64. */
  private record StoredRow(String label, List<String> frames, List<String> texts) {}

  private record StoredStrip(String caption, List<StoredRow> rows) {}

  private StripJson() {}

  /** The bytes of a file that holds some strips. */
  public static byte[] write(List<Strip> strips) {
    JsonObject json = new JsonObject();
    json.addProperty("format_version", FORMAT_VERSION);
    json.add("strips", tree(strips));
    return (json + "\n").getBytes(UTF_8);
  }

  /** Reads what {@link #write} gave. */
  public static List<Strip> read(Configuration hadoop, Path file) {
    return Manifest.read(
        HadoopFiles.read(hadoop, file),
        HadoopFiles.display(file),
        "Remove it to get a report without the nearest real rows.",
        json ->
            Stream.of(GSON.fromJson(json.get("strips"), StoredStrip[].class))
                .map(
                    strip ->
                        new Strip(
                            strip.caption, strip.rows.stream().map(StripJson::restore).toList()))
                .toList());
  }

  static JsonElement tree(List<Strip> strips) {
    return GSON.toJsonTree(
        strips.stream()
            .map(
                strip ->
                    new StoredStrip(
                        strip.caption(), strip.rows().stream().map(StripJson::store).toList()))
            .toList());
  }

  private static StoredRow store(Strip.Row row) {
    List<String> frames =
        row.frames().stream()
            .map(frame -> Base64.getEncoder().encodeToString(PictureRenderer.png(shrunk(frame))))
            .toList();
    return new StoredRow(row.label(), frames, row.texts());
  }

  private static Strip.Row restore(StoredRow row) {
    List<BufferedImage> frames =
        row.frames.stream()
            .map(frame -> PictureRenderer.ofPng(Base64.getDecoder().decode(frame)))
            .toList();
    return new Strip.Row(row.label, frames, List.copyOf(row.texts));
  }

  /** Averages blocks of pixels, so that large frames do not make a page of many megabytes. */
  static BufferedImage shrunk(BufferedImage frame) {
    int step = 1 + (Math.max(frame.getWidth(), frame.getHeight()) - 1) / LARGEST_FRAME;
    if (step == 1 || frame.getColorModel() instanceof IndexColorModel) {
      return frame;
    }
    int across = Math.min(step, frame.getWidth());
    int down = Math.min(step, frame.getHeight());
    WritableRaster large = frame.getRaster();
    WritableRaster small =
        large.createCompatibleWritableRaster(frame.getWidth() / across, frame.getHeight() / down);
    int[] block = new int[across * down];
    for (int band = 0; band < small.getNumBands(); band++) {
      for (int y = 0; y < small.getHeight(); y++) {
        for (int x = 0; x < small.getWidth(); x++) {
          large.getSamples(x * across, y * down, across, down, band, block);
          small.setSample(x, y, band, Arrays.stream(block).sum() / block.length);
        }
      }
    }
    return new BufferedImage(frame.getColorModel(), small, frame.isAlphaPremultiplied(), null);
  }
}
