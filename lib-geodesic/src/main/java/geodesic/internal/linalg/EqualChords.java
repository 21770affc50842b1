package geodesic.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Divides a polyline into chords of equal length, as a pair of dividers would. It is for lines that
 * double back, on which points that are evenly spaced by arc length have unequal chords.
 */
public final class EqualChords {
  /** So many bisections find a chord's length to a millionth. */
  private static final int BISECTIONS = 20;

  /**
   * If a chord's end differs by this share of the chord between the bisection's two bounds, it has
   * jumped over a bend.
   */
  private static final double JUMP = 0.1;

  private EqualChords() {}

  /** The places of the chords' ends, as {@link Polyline#interpolate} takes them. */
  public static double[] places(double[][] line, int count) {
    double[] forwards = fromStart(line, count);
    double[][] reversed = new double[line.length][];
    Arrays.setAll(reversed, n -> line[line.length - 1 - n]);
    double[] fromEnd = fromStart(reversed, count);
    double[] backwards = new double[count + 1];
    Arrays.setAll(backwards, k -> line.length - 1 - fromEnd[count - k]);
    return unevenness(line, forwards) <= unevenness(line, backwards) ? forwards : backwards;
  }

  private static double unevenness(double[][] line, double[] places) {
    var chords =
        IntStream.range(1, places.length)
            .mapToDouble(
                k ->
                    Vectors.distance(
                        Polyline.interpolate(line, places[k - 1]),
                        Polyline.interpolate(line, places[k])))
            .summaryStatistics();
    return chords.getMax() / chords.getMin();
  }

  /**
   * Divides the line from its start. The chords come out uneven if a sharp bend comes so late that
   * too few are left to share the error.
   */
  private static double[] fromStart(double[][] line, int count) {
    double[] places = new double[count + 1];
    double longest = Polyline.of(line).length();
    int done = 0;
    while (done < count - 1) {
      double low = 0;
      double high = longest / (count - done);
      for (int round = 0; round < BISECTIONS; round++) {
        double middle = (low + high) / 2;
        if (walk(line, places, done, middle)[count] < line.length - 1) {
          low = middle;
        } else {
          high = middle;
        }
      }
      // A slightly longer chord may jump over a whole bend. The places up to such a jump are kept,
      // and the rest of the line is divided anew.
      double[] shorter = walk(line, places, done, low);
      double[] longer = walk(line, places, done, high);
      do {
        done++;
        places[done] = shorter[done];
      } while (done < count - 1
          && Vectors.distance(
                  Polyline.interpolate(line, shorter[done]),
                  Polyline.interpolate(line, longer[done]))
              < JUMP * low);
    }
    places[count] = line.length - 1;
    return places;
  }

  /** The places that steps of one chord reach, from a known one on. They stop at the line's end. */
  private static double[] walk(double[][] line, double[] known, int from, double chord) {
    double[] places = known.clone();
    for (int k = from + 1; k < places.length; k++) {
      places[k] = step(line, places[k - 1], chord);
    }
    return places;
  }

  /** The first place after a given one at which the line is one chord's length away from it. */
  private static double step(double[][] line, double place, double chord) {
    double[] centre = Polyline.interpolate(line, place);
    for (int n = (int) place + 1; n < line.length; n++) {
      double toEnd = Math.pow(Vectors.distance(line[n], centre), 2);
      if (toEnd > chord * chord) {
        double toStart = Math.pow(Vectors.distance(line[n - 1], centre), 2);
        double piece = Math.pow(Vectors.distance(line[n - 1], line[n]), 2);
        // The line leaves the ball about the centre at the larger root of a quadratic.
        double foot = (toStart - toEnd + piece) / (2 * piece);
        double beyond = Math.sqrt(Math.max(0, foot * foot + (chord * chord - toStart) / piece));
        return n - 1 + foot + beyond;
      }
    }
    return line.length - 1;
  }
}
