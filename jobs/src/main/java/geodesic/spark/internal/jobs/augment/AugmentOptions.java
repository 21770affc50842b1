package geodesic.spark.internal.jobs.augment;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which samples are wanted.
 *
 * @param between null for {@code CLASS} with labels, and {@code ANY} without
 * @param neighbours for {@link Between#NEIGHBOURS}: among how many nearest a partner is drawn
 * @param extrapolation 0, or how far beyond the target a sample may lie, in lengths of its path
 * @param balance whether small classes are filled up first
 */
public record AugmentOptions(
    long count,
    @Nullable String labelColumn,
    @Nullable Between between,
    int neighbours,
    Shares shares,
    double extrapolation,
    boolean balance,
    long seed)
    implements Serializable {
  /** How the two ends of a path are chosen. */
  public enum Between {
    /** Two points of one class. */
    CLASS,
    /** A point and one of its nearest, in its class if there are labels. */
    NEIGHBOURS,
    /** Points of two different classes. */
    CLASSES,
    /** Any two points. */
    ANY,
    /** A labelled point, and one without a label that clearly belongs to it. */
    UNLABELLED
  }

  /** Refuses values that are out of range or do not go together. */
  public AugmentOptions {
    if (count < 1 || neighbours < 1) {
      throw new BadInputException(
          (count < 1 ? "--count" : "--neighbours")
              + " must be at least 1, not "
              + (count < 1 ? count : neighbours)
              + ".");
    }
    if (!(extrapolation >= 0 && extrapolation <= 100)) {
      throw new BadInputException(
          "--extrapolate must be from 0 to 100, not " + extrapolation + ".");
    }
    if (labelColumn == null
        && (balance
            || between == Between.CLASS
            || between == Between.CLASSES
            || between == Between.UNLABELLED)) {
      throw new BadInputException(
          (balance
                  ? "--balance"
                  : between == Between.UNLABELLED
                      ? "--between unlabelled"
                      : "--between class or classes")
              + " needs --label-column.");
    }
  }

  /** From the options as a user gives them, with null for one that is not given. */
  public static AugmentOptions of(
      long count,
      @Nullable String labelColumn,
      @Nullable Between between,
      @Nullable Integer neighbours,
      @Nullable String shares,
      double extrapolation,
      boolean balance,
      long seed) {
    if (neighbours != null && between != null && between != Between.NEIGHBOURS) {
      throw new BadInputException("--neighbours is for --between neighbours.");
    }
    return new AugmentOptions(
        count,
        labelColumn,
        neighbours != null ? Between.NEIGHBOURS : between,
        Objects.requireNonNullElse(neighbours, 10),
        shares == null ? usualShares(between) : Shares.parse(shares),
        extrapolation,
        balance,
        seed);
  }

  /** Where on its path a sample lies, unless the user says. */
  public static Shares usualShares(@Nullable Between between) {
    // What an unlabelled point adds is its own place, so most samples lie near it.
    return between == Between.UNLABELLED ? Shares.TOWARDS_TARGET : Shares.parse("uniform");
  }

  /** Whether both ends of a path are of one class. */
  boolean staysInClass() {
    return pairing() == Between.CLASS || pairing() == Between.NEIGHBOURS;
  }

  Between pairing() {
    return between != null ? between : labelColumn != null ? Between.CLASS : Between.ANY;
  }
}
