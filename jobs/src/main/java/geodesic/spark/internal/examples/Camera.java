package geodesic.spark.internal.examples;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

/** A fixed view of things in space, with y upwards, from a little to the side and above. */
final class Camera {
  private static final int SIDE = 128;
  private static final double FILLED = 0.94;
  private static final Color PAPER = new Color(0xf4f5f7);
  private static final Rotation VIEW =
      Skeleton.turned(Skeleton.turned(Rotation.IDENTITY, 'y', -0.6), 'x', 0.3);

  private final double middleX;
  private final double middleY;
  private final double zoom;

  /** Frames all the given points. */
  Camera(List<Vector3D> points) {
    DoubleSummaryStatistics x =
        points.stream().mapToDouble(p -> seen(p).getX()).summaryStatistics();
    DoubleSummaryStatistics y =
        points.stream().mapToDouble(p -> seen(p).getY()).summaryStatistics();
    middleX = (x.getMin() + x.getMax()) / 2;
    middleY = (y.getMin() + y.getMax()) / 2;
    zoom = FILLED * SIDE / Math.max(x.getMax() - x.getMin(), y.getMax() - y.getMin());
  }

  /** A point in the view's axes, where z grows towards the viewer. */
  static Vector3D seen(Vector3D point) {
    return VIEW.applyTo(point);
  }

  /** The line through some points, in a picture's pixels. */
  Path2D outline(List<Vector3D> points) {
    Path2D path = new Path2D.Double();
    for (Vector3D point : points) {
      double x = SIDE / 2.0 + zoom * (seen(point).getX() - middleX);
      double y = SIDE / 2.0 - zoom * (seen(point).getY() - middleY);
      if (path.getCurrentPoint() == null) {
        path.moveTo(x, y);
      } else {
        path.lineTo(x, y);
      }
    }
    return path;
  }

  static BufferedImage picture(Consumer<Graphics2D> painter) {
    // Without this, Java looks for a display.
    System.getProperties().putIfAbsent("java.awt.headless", "true");
    BufferedImage image = new BufferedImage(SIDE, SIDE, BufferedImage.TYPE_INT_RGB);
    Graphics2D pen = image.createGraphics();
    pen.setBackground(PAPER);
    pen.clearRect(0, 0, SIDE, SIDE);
    pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    painter.accept(pen);
    pen.dispose();
    return image;
  }
}
