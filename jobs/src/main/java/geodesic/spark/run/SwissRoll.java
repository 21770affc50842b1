package geodesic.spark.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;
import java.util.SplittableRandom;

/** The demo's data: a sheet rolled up one and a quarter times. */
public final class SwissRoll {
  private static final double FIRST_ANGLE = 1.5 * Math.PI;
  private static final double LAST_ANGLE = 4 * Math.PI;
  private static final double WIDTH = 12;

  private SwissRoll() {}

  /** Points spread about evenly over the sheet, as CSV. */
  public static byte[] csv(int count, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    StringBuilder text = new StringBuilder("id,x,y,z\n");
    for (int id = 0; id < count; id++) {
      double angle =
          Math.sqrt(random.nextDouble(FIRST_ANGLE * FIRST_ANGLE, LAST_ANGLE * LAST_ANGLE));
      text.append(
          String.format(
              Locale.ROOT,
              "%d,%.5f,%.5f,%.5f\n",
              id,
              angle * Math.cos(angle),
              angle * Math.sin(angle),
              random.nextDouble(WIDTH)));
    }
    return text.toString().getBytes(UTF_8);
  }
}
