package geodesic.spark.internal.report;

import geodesic.spark.internal.io.image.PictureRenderer;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.util.List;

/** Lays strips out as one picture. */
public final class StripSheet {

  /** This and the following are the sheet's layout, in pixels. */
  private static final int FRAME_SIDE = 96;

  private static final int MARGIN = 12;
  private static final int GAP = 3;
  private static final int CAPTION_HEIGHT = 22;
  private static final int LABEL_WIDTH = 96;
  private static final Color TEXT = new Color(0x1c2330);

  private StripSheet() {}

  /**
   * The strips one below the other, as a PNG file. Small frames are enlarged by a whole factor. On
   * a machine with no fonts the captions and labels are left out.
   */
  public static byte[] png(List<Strip> strips) {
    // Without this, Java looks for a display. It has no effect once a window is open.
    System.getProperties().putIfAbsent("java.awt.headless", "true");
    List<Strip.Row> rows = strips.stream().flatMap(strip -> strip.rows().stream()).toList();
    int widest =
        rows.stream()
            .mapToInt(
                row -> row.frames().stream().mapToInt(f -> zoom(f) * f.getWidth() + GAP).sum())
            .max()
            .orElse(0);
    int height =
        MARGIN
            + strips.size() * (CAPTION_HEIGHT + MARGIN)
            + rows.stream().mapToInt(StripSheet::height).sum();
    BufferedImage sheet =
        new BufferedImage(2 * MARGIN + LABEL_WIDTH + widest, height, BufferedImage.TYPE_INT_RGB);
    Graphics2D pen = sheet.createGraphics();
    pen.setColor(Color.WHITE);
    pen.fillRect(0, 0, sheet.getWidth(), height);
    int y = MARGIN;
    for (Strip strip : strips) {
      write(pen, strip.caption(), Font.BOLD, MARGIN + LABEL_WIDTH, y + 14);
      y += CAPTION_HEIGHT;
      for (Strip.Row row : strip.rows()) {
        write(pen, row.label(), Font.PLAIN, MARGIN, y + height(row) / 2 + 4);
        int x = MARGIN + LABEL_WIDTH;
        for (BufferedImage frame : row.frames()) {
          int width = zoom(frame) * frame.getWidth();
          pen.drawImage(frame, x, y, width, zoom(frame) * frame.getHeight(), null);
          x += width + GAP;
        }
        y += height(row);
      }
      y += MARGIN;
    }
    pen.dispose();
    return PictureRenderer.png(sheet);
  }

  private static int zoom(BufferedImage frame) {
    return Math.max(1, FRAME_SIDE / Math.max(frame.getWidth(), frame.getHeight()));
  }

  private static int height(Strip.Row row) {
    return GAP + row.frames().stream().mapToInt(f -> zoom(f) * f.getHeight()).max().orElse(0);
  }

  private static void write(Graphics2D pen, String text, int style, int x, int y) {
    try {
      pen.setColor(TEXT);
      pen.setFont(new Font(Font.SANS_SERIF, style, 13));
      pen.setRenderingHint(
          RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
      pen.drawString(text, x, y);
    } catch (RuntimeException | LinkageError | InternalError noFonts) {
      // Slim container images have no fonts, and each JDK says so in its own way.
    }
  }
}
