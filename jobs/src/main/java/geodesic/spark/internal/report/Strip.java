package geodesic.spark.internal.report;

import java.awt.image.BufferedImage;
import java.util.List;

/**
 * Rows of frames that belong together, such as those along one pair's geodesic and along its
 * straight line. {@link StripSheet} joins strips into one picture.
 */
public record Strip(String caption, List<Row> rows) {
  /** Frames from left to right, or else texts, with a word or two on what they follow. */
  public record Row(String label, List<BufferedImage> frames, List<String> texts) {
    /** A row of frames. */
    public Row(String label, List<BufferedImage> frames) {
      this(label, frames, List.of());
    }
  }
}
