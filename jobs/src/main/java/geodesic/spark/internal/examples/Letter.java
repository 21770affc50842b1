package geodesic.spark.internal.examples;

import geodesic.internal.linalg.Scalars;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import java.awt.geom.Line2D;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/** The letter A at all angles and many sizes. Its codes form a ring, with nothing in the middle. */
final class Letter implements Example {
  static final int SIDE = 32;

  private static final int COUNT = 4000;
  private static final double SMALLEST = 0.72;
  private static final double HALF_STROKE = 0.12;

  /** Each from x and y to x and y, in a square from -1 to 1. */
  private static final double[][] STROKES = {
    {-0.52, -0.62, 0, 0.8}, {0.52, -0.62, 0, 0.8}, {-0.33, -0.16, 0.33, -0.16}
  };

  private final Samples samples;

  Letter(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] rows = new double[COUNT][];
    List<String> names = new ArrayList<>();
    for (int i = 0; i < COUNT; i++) {
      double degrees = random.nextDouble(360);
      double size = random.nextDouble(SMALLEST, 1);
      rows[i] = image(Math.toRadians(degrees), size);
      names.add(String.format(Locale.ROOT, "%.0f degrees at size %.2f", degrees, size));
    }
    samples = new Samples(rows, List.of(SIDE, SIDE), names, List.of());
  }

  /** White on black, turned anticlockwise. An edge fades over a pixel and a half. */
  static double[] image(double angle, double size) {
    double[] pixels = new double[SIDE * SIDE];
    double cosine = Math.cos(angle) / size;
    double sine = Math.sin(angle) / size;
    for (int row = 0; row < SIDE; row++) {
      for (int column = 0; column < SIDE; column++) {
        double x = (2 * column + 1.0) / SIDE - 1;
        double y = 1 - (2 * row + 1.0) / SIDE;
        double gap = Double.POSITIVE_INFINITY;
        for (double[] s : STROKES) {
          gap =
              Math.min(
                  gap,
                  Line2D.ptSegDist(
                      s[0], s[1], s[2], s[3], cosine * x + sine * y, cosine * y - sine * x));
        }
        double inside = (HALF_STROKE - gap) * size * SIDE / 2;
        pixels[row * SIDE + column] = Scalars.clamp(0.5 + inside / 1.5, 0, 1);
      }
    }
    return pixels;
  }

  @Override
  public String title() {
    return "Demo: the letter A, rotated and scaled";
  }

  @Override
  public Setup setup() {
    return new Setup(AutoencoderKind.PLAIN, 8, 700, 1200, "euclidean", 1000);
  }

  @Override
  public Samples samples() {
    return samples;
  }
}
