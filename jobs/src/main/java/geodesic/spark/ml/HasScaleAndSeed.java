package geodesic.spark.ml;

import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/**
 * The parameters of every stage that learns from the points as {@code geodesic train} does.
 *
 * @param <S> the stage itself
 */
public interface HasScaleAndSeed<S extends HasScaleAndSeed<S>> extends Params {
  /** One of: none, unit for vectors of length 1, or columns for columns of equal spread. */
  default Param<String> scale() {
    return new Param<>(this, "scale", "none, unit or columns");
  }

  /** Sets {@link #scale}. */
  @SuppressWarnings("unchecked") // S is the implementing class.
  default S setScale(String value) {
    return (S) set(scale(), value);
  }

  /** The seed of every random choice. */
  default LongParam seed() {
    return new LongParam(this, "seed", "the seed of every random choice");
  }

  /** Sets {@link #seed}. */
  @SuppressWarnings("unchecked")
  default S setSeed(long value) {
    return (S) set(seed(), value);
  }
}
