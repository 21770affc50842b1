package geodesic.spark.internal.jobs.graph;

import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.solve.FloatNormalisation;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.training.Sample;
import java.io.Serializable;
import java.util.Iterator;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Takes users' points to their keys and their normalised positions.
 *
 * @param seed of the keys
 * @param horizon in normalised coordinates: points that are further from the origin, or not finite,
 *     are not admitted
 */
public record Placement(Normalisation normalisation, long seed, double horizon)
    implements Serializable {
  private static final int PLACED_TOGETHER = 256;

  public long key(double[] point) {
    return Sample.key(point, seed);
  }

  public boolean admits(double[] point) {
    return Vectors.distance(point, normalisation.origin()) <= horizon * normalisation.scale();
  }

  /**
   * Points as vertices that are both queries and targets. They must be {@linkplain #admits
   * admitted}.
   */
  public Iterator<Placed> place(Iterator<double[]> points) {
    return place(
        points, point -> point, (point, position) -> Placed.vertex(key(point), position, true));
  }

  /** Gives each of some items its position. */
  public <T, R> Iterator<R> place(
      Iterator<T> items, Function<T, double[]> pointOf, BiFunction<T, float[], R> make) {
    FloatNormalisation floats = new FloatNormalisation(normalisation);
    return new Batches<>(
        items,
        PLACED_TOGETHER,
        item -> 1,
        batch -> {
          float[][] positions =
              floats.normalise(batch.stream().map(pointOf).toArray(double[][]::new));
          return IntStream.range(0, positions.length)
              .mapToObj(n -> make.apply(batch.get(n), positions[n]))
              .toList();
        });
  }
}
