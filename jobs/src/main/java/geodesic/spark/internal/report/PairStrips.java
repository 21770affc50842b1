package geodesic.spark.internal.report;

import geodesic.internal.linalg.Vectors;
import geodesic.metric.Decoder;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Decodes pairs along their geodesics and along their straight lines. */
final class PairStrips {
  /** What the two halves of {@link #stops} follow. */
  static final List<String> LABELS = List.of("geodesic", "straight line");

  /** About a screen of the page. */
  static final int MOST_STRIPS = 6;

  /** The two ends and seven stops between them, one of which is the middle. */
  private static final int FRAMES = 9;

  /** Large images get fewer strips, since the driver decodes and holds them. */
  private static final long MOST_DECODED_VALUES = 16_000_000;

  /** Chooses how to draw decoded vectors, having seen all of them. */
  interface Artist extends Function<double[][], Function<double[], BufferedImage>> {}

  private PairStrips() {}

  static List<Strip> of(List<Report.Pair> pairs, Decoder decoder, Artist artist) {
    List<double[][]> decoded = new ArrayList<>();
    long values = 0;
    while (decoded.size() < Math.min(MOST_STRIPS, pairs.size()) && values < MOST_DECODED_VALUES) {
      double[][] frames = decoder.decode(stops(pairs.get(decoded.size()).path()));
      decoded.add(frames);
      values += (long) frames.length * frames[0].length;
    }
    Function<double[], BufferedImage> draw =
        artist.apply(decoded.stream().flatMap(Arrays::stream).toArray(double[][]::new));
    List<Strip> strips = new ArrayList<>();
    for (int i = 0; i < decoded.size(); i++) {
      List<BufferedImage> frames = Arrays.stream(decoded.get(i)).map(draw).toList();
      int half = frames.size() / 2;
      strips.add(
          new Strip(
              caption(pairs.get(i)),
              List.of(
                  new Strip.Row(LABELS.get(0), frames.subList(0, half)),
                  new Strip.Row(LABELS.get(1), frames.subList(half, frames.size())))));
    }
    return strips;
  }

  static String caption(Report.Pair pair) {
    String doubt = pair.status().equals("converged") ? "" : " (" + pair.status() + ")";
    return "From " + pair.source() + " to " + pair.target() + doubt;
  }

  /**
   * Some nodes of the path, followed by the corresponding points of the straight line. Nodes are
   * not interpolated, which would leave the manifold.
   */
  static double[][] stops(double[][] path) {
    int segments = path.length - 1;
    int count = Math.min(FRAMES, path.length);
    double[][] stops = new double[2 * count][];
    for (int i = 0; i < count; i++) {
      int node = (int) Math.round((double) i * segments / (count - 1));
      stops[i] = path[node];
      stops[count + i] = Vectors.between(path[0], path[segments], (double) node / segments);
    }
    return stops;
  }
}
