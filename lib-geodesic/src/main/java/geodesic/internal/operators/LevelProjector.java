package geodesic.internal.operators;

import geodesic.calculus.Projection;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.model.Trust;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.rough.Limits;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Projects points of thick data to where its paths run: the places at which zeta, at the local
 * sigma, is within the paths' level. The ridge at the model's own sigma is a coarser shape than
 * that.
 */
public final class LevelProjector {
  /** A point that is not there after so many steps keeps its projection onto the ridge. */
  private static final int MOST_STEPS = 30;

  private final Normalisation normalisation;
  private final TrainingSamples samples;
  private final float level;

  private LevelProjector(Normalisation normalisation, TrainingSamples samples, float level) {
    this.normalisation = normalisation;
    this.samples = samples;
    this.level = level;
  }

  /**
   * The projector of a model; null unless the data is rough, its network steers the paths, and the
   * ridge is asked for.
   */
  public static @Nullable LevelProjector of(ModelContents contents, SolverOptions options) {
    TrainingSamples samples = contents.samples();
    if (samples == null || !samples.isRough() || options.constraint() != Constraint.RIDGE) {
      return null;
    }
    Trust trust = samples.trust();
    return trust == null || trust.width() == 0 || trust.isBlurred()
        ? null
        : new LevelProjector(contents.normalisation(), samples, Limits.of(trust, options).wanted());
  }

  /**
   * Replaces the place and the distance of the projections of the points that are near the data.
   */
  public List<Projection> refine(double[][] points, List<Projection> coarse) {
    int[] near =
        IntStream.range(0, points.length)
            .filter(i -> coarse.get(i).status() == Status.CONVERGED)
            .toArray();
    float[][] positions =
        IntStream.of(near)
            .mapToObj(i -> Floats.of(normalisation.normalise(points[i])))
            .toArray(float[][]::new);
    boolean[] hasArrived = descend(positions);
    List<Projection> refined = new ArrayList<>(coarse);
    for (int n = 0; n < near.length; n++) {
      if (hasArrived[n]) {
        double[] place = normalisation.toUser(Floats.widened(positions[n]));
        double distance = Vectors.distance(points[near[n]], place);
        int dimension = coarse.get(near[n]).dimension();
        refined.set(near[n], new Projection(Status.CONVERGED, place, distance, dimension, null));
      }
    }
    return refined;
  }

  /**
   * Repeatedly subtracts the part of zeta that exceeds the level. Returns whether each position has
   * arrived.
   */
  private boolean[] descend(float[][] positions) {
    int count = positions.length;
    Nearest[] nearest = samples.graph().index().nearest(positions, 1, -1);
    float[] sigmas = new float[count];
    for (int n = 0; n < count; n++) {
      float spacing = samples.graph().adjacency().closeSpacing(nearest[n].point(0));
      sigmas[n] = samples.projection().sigma(spacing);
    }
    float[][] residuals = Floats.zeros(count, normalisation.dimension());
    boolean[] hasArrived = new boolean[count];
    boolean moves = count > 0;
    for (int step = 0; moves && step < MOST_STEPS; step++) {
      samples.projection().residuals(positions, sigmas, count, residuals);
      moves = false;
      for (int n = 0; n < count; n++) {
        float length = (float) Math.sqrt(Floats.dot(residuals[n], residuals[n])) / sigmas[n];
        hasArrived[n] = length <= level + Limits.TOLERANCE;
        if (!hasArrived[n]) {
          Floats.combine(positions[n], 1, positions[n], level / length - 1, residuals[n]);
          moves = true;
        }
      }
    }
    return hasArrived;
  }
}
