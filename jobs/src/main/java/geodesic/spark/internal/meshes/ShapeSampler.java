package geodesic.spark.internal.meshes;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.shells.RigidMotion;
import geodesic.internal.shells.ShellExponential;
import geodesic.internal.shells.ShellGeodesic;
import geodesic.internal.shells.ShellMean;
import geodesic.internal.shells.ShellSpace;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes many shapes from a few, as the paper's appendix on shells does: it shoots from their mean
 * along their {@link PrincipalGeodesics}, in pairs whose distances are solved for. Unlike the
 * paper, it keeps a margin around the shapes that pass through themselves.
 */
public final class ShapeSampler {
  /** The paper's K. */
  private static final int SEGMENTS = 8;

  /** The two shapes of a pair are so close that these segments give their distance to 0.1%. */
  private static final int PAIR_SEGMENTS = 2;

  /** A pair's distance only guides an autoencoder, whose own error is far larger. */
  private static final double PAIR_TOLERANCE = 1e-4;

  /** Bounds the time that a mean or a pair which does not converge can take. */
  private static final int MOST_STEPS = 100;

  /** The RMS distance within a pair, as a share of the ball's radius. */
  private static final double NEARBY = 0.15;

  /**
   * Over the ball's RMS radius: shapes this close to one that passes through itself are left out
   * too. A geodesic follows the data's edge, and cuts its corners by a sigma or two of about 0.04.
   */
  private static final double MARGIN = 0.1;

  /** Pairs that are drawn between two reports of progress. */
  private static final int BATCH = 64;

  /** Drawing stops after this many times the pairs that are wanted. */
  private static final int MOST_DRAWS = 4;

  /** Over the mesh's size: an RMS distance that only rounding makes. */
  private static final double ROUNDING = 1e-6;

  private final ShellSpace space;
  private final IntersectionCheck crossings;
  private final Feedback feedback;
  private final double[] mean;
  private final PrincipalGeodesics components;
  private final ShellExponential exponential;

  /** Two shapes, and the length of the geodesic between them. */
  public record Pair(double[] first, double[] second, double distance) {}

  /**
   * Two sets of principal coordinates, and what came of them.
   *
   * @param pair their shapes, if both are sound and all was solved
   * @param crossing the set whose shape passes through itself, if one does
   */
  private record Draw(List<double[]> places, @Nullable Pair pair, double @Nullable [] crossing) {}

  /** Finds the mean and the components of shapes without {@linkplain ShellSpace#fault fault}. */
  public ShapeSampler(
      ShellSpace space, List<double[]> shapes, IntersectionCheck crossings, Feedback feedback) {
    this.space = space;
    this.crossings = crossings;
    this.feedback = feedback;
    feedback.note("Finding the mean of " + shapes.size() + " meshes.");
    ShellMean found = ShellMean.of(space, shapes, SEGMENTS, MOST_STEPS, List::parallelStream);
    mean = found.positions();
    double size = Vectors.norm(space.strainRates(mean, mean)[0]);
    if (!(Math.sqrt(found.variance()) > ROUNDING * size)) {
      throw new BadInputException("The meshes all have one shape. Give deformations of it.");
    }
    if (!found.isSettled() || found.unsettled() > 0) {
      feedback.note(
          "Warning: the mean is rough. It %s, and %d of its geodesics did not converge."
              .formatted(found.isSettled() ? "settled" : "did not settle", found.unsettled()));
    }
    components =
        PrincipalGeodesics.of(found.logarithms(), space.strainRates(mean, found.logarithms()));
    exponential = new ShellExponential(space, mean);
    feedback.note(
        String.format(
            Locale.ROOT,
            "%d principal geodesic(s) hold %.1f%% of the variance.",
            components.axes().length,
            100 * components.explained()));
  }

  /** The mean's vertex positions, to which all new shapes are aligned. */
  public double[] mean() {
    return mean;
  }

  /** Draws so many pairs, or fewer where most shapes have to be left out. */
  public List<Pair> pairs(int count, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Draw> kept = new ArrayList<>();
    List<double[]> crossing = new ArrayList<>();
    int drawn = 0;
    int unsolved = 0;
    try (Progress progress = feedback.progress("Shooting", "pairs of shapes", count)) {
      while (kept.size() < count && drawn < MOST_DRAWS * count) {
        int size = Math.min(BATCH, count - kept.size());
        drawn += size;
        List<SplittableRandom> seeds = Stream.generate(random::split).limit(size).toList();
        for (Draw draw : seeds.parallelStream().map(this::draw).toList()) {
          if (draw.crossing != null) {
            crossing.add(draw.crossing);
          } else if (draw.pair != null) {
            kept.add(draw);
          } else {
            unsolved++;
          }
        }
        kept.removeIf(draw -> crossing.stream().anyMatch(place -> isNear(draw, place)));
        progress.advanceTo(kept.size());
      }
    }
    feedback.note(
        ("Made %d pairs of shapes. Left out %d that pass through themselves, %d close to those, and"
                + " %d unsolved.")
            .formatted(
                kept.size(),
                crossing.size(),
                drawn - kept.size() - crossing.size() - unsolved,
                unsolved));
    return kept.stream().map(draw -> Objects.requireNonNull(draw.pair)).toList();
  }

  private boolean isNear(Draw draw, double[] place) {
    return draw.places.stream().anyMatch(own -> components.relativeDistance(own, place) < MARGIN);
  }

  private Draw draw(SplittableRandom random) {
    double[] here = components.draw(random);
    double spread = NEARBY * components.radius() / Math.sqrt(here.length);
    List<double[]> places =
        List.of(here, Vectors.plus(here, spread, Vectors.gaussian(here.length, random)));
    List<double[]> shapes = new ArrayList<>();
    for (double[] place : places) {
      List<double[]> shot = exponential.shoot(components.velocity(place), SEGMENTS);
      if (shot.size() <= SEGMENTS) {
        return new Draw(places, null, null);
      }
      if (crossings.occurIn(shot.get(SEGMENTS))) {
        return new Draw(places, null, place);
      }
      shapes.add(RigidMotion.aligned(shot.get(SEGMENTS), mean));
    }
    ShellGeodesic path =
        ShellGeodesic.between(
            space, shapes.get(0), shapes.get(1), PAIR_SEGMENTS, PAIR_TOLERANCE, MOST_STEPS);
    Pair pair = path.fault() == null ? new Pair(shapes.get(0), shapes.get(1), path.length()) : null;
    return new Draw(places, pair, null);
  }
}
