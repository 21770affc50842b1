package geodesic.internal.shells;

import geodesic.internal.energy.DelegatingMetric;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.WholeSpace;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * All shapes of one mesh. With thousands of coordinates, and stretching far stiffer than bending,
 * it needs solvers that use the sparsity of its metric tensor.
 */
public final class ShellSpace {
  private final ShellEnergy energy;
  private final EnvelopeCholesky.Pattern pattern;

  ShellSpace(ShellEnergy energy, EnvelopeCholesky.Pattern pattern) {
    this.energy = energy;
    this.pattern = pattern;
  }

  /** The space, if the points are vertex positions that nothing constrains; else null. */
  public static @Nullable ShellSpace of(ManifoldModel model, Metric metric) {
    if (metric instanceof DelegatingMetric layered) {
      return of(model, layered.metric());
    }
    if (metric instanceof ShellMetric shells
        && !shells.decodes()
        && model.distanceFunction() == null
        && model.contents().manifold() instanceof WholeSpace) {
      // This refuses points with another number of coordinates than the mesh.
      shells.decode(new double[1][model.dimension()]);
      return shells.space();
    }
    return null;
  }

  /**
   * Why some positions are not a shape of the mesh, as the end of a sentence; null if they are one.
   */
  public @Nullable String fault(double[] positions) {
    if (!Vectors.isFinite(positions)) {
      return "is not finite";
    }
    double[] areas = energy.areas(shape(positions).form());
    for (int t = 0; t < areas.length; t++) {
      if (!(areas[t] > 0 && Double.isFinite(areas[t]))) {
        int[] corners = energy.mesh().triangles()[t];
        return "has no area in the triangle of the vertices %d, %d and %d (counted from 1)"
            .formatted(corners[0] + 1, corners[1] + 1, corners[2] + 1);
      }
    }
    return null;
  }

  /** The first fault of two named shapes, as a sentence; or null. */
  public @Nullable String fault(String name, double[] shape, String otherName, double[] other) {
    String first = fault(shape);
    if (first != null) {
      return "the " + name + " " + first;
    }
    String second = fault(other);
    return second == null ? null : "the " + otherName + " " + second;
  }

  /**
   * For each velocity at a shape, a vector such that Euclidean inner products of these are the
   * metric's inner products of the velocities.
   */
  public double[][] strainRates(double[] positions, double[]... velocities) {
    StrainRate rate = StrainRate.of(energy, shape(positions));
    return Arrays.stream(velocities).map(rate::times).toArray(double[][]::new);
  }

  ShellEnergy energy() {
    return energy;
  }

  EnvelopeCholesky.Pattern pattern() {
    return pattern;
  }

  Shape shape(double[] positions) {
    return Shape.of(energy.mesh(), positions);
  }

  /** The momentum with which a step leaves a shape: minus half the derivative of W by it. */
  double[] momentum(Shape from, Shape to) {
    double[] byFrom = new double[from.form().length];
    energy.between(from.form(), to.form(), byFrom, new double[byFrom.length]);
    Vectors.scale(byFrom, -0.5);
    return from.pullBack(byFrom);
  }
}
