package geodesic.spark.model;

import geodesic.BadInputException;
import geodesic.internal.atlas.ModelFormat;
import geodesic.internal.geometry.Vectors;
import geodesic.manifold.DistanceFunction;
import geodesic.manifold.Manifold;
import geodesic.model.ManifoldModel;
import geodesic.spark.djl.UserModel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** All that an executor needs to build a model of the manifold. */
sealed interface ManifoldSource extends Serializable {
  ManifoldModel create();

  /** Points on a user's manifold, and whether they cover it. */
  record Points(double[][] points, boolean cover) implements Serializable {
    ManifoldModel model(Manifold manifold) {
      return cover ? ManifoldModel.of(manifold, points) : ManifoldModel.unmapped(manifold, points);
    }
  }

  /** What {@code train} wrote. */
  record Trained(ModelFormat.Stored files) implements ManifoldSource {
    @Override
    public ManifoldModel create() {
      return new ManifoldModel(ModelFormat.read(files, "that was broadcast"));
    }
  }

  /** No constraint. */
  record Unconstrained(int dimension, double resolution) implements ManifoldSource {
    @Override
    public ManifoldModel create() {
      return ManifoldModel.unconstrained(dimension, resolution);
    }
  }

  /** A user's class. */
  record Own(UserClasses classes, String name, Points points) implements ManifoldSource {
    static Object instance(UserClasses classes, String name) {
      return classes.create(
          name,
          "--manifold",
          ManifoldOptions.NONE,
          List.of(Manifold.class, DistanceFunction.class));
    }

    @Override
    public ManifoldModel create() {
      Object instance = instance(classes, name);
      if (instance instanceof Manifold manifold) {
        requireDimension(manifold.dimension());
        return points.model(manifold);
      }
      if (points.cover()) {
        throw new BadInputException(
            "--samples is not for a distance function such as " + name + ".");
      }
      DistanceFunction distance = (DistanceFunction) instance;
      requireDimension(distance.dimension());
      return ManifoldModel.of(distance);
    }

    private void requireDimension(int dimension) {
      if (dimension != points.points()[0].length) {
        throw new BadInputException(
            "The points have %d coordinates, but %s has %d."
                .formatted(points.points()[0].length, name, dimension));
      }
    }
  }

  /** A network that gives the nearest point. */
  record Projection(UserModel network, double resolution, Points points)
      implements ManifoldSource, Manifold {
    @Override
    public ManifoldModel create() {
      return points.model(this);
    }

    @Override
    public int dimension() {
      return network.outputSize();
    }

    @Override
    public void residuals(double[][] at, double[][] residuals) {
      float[][] nearest = network.apply(Arrays.asList(at));
      for (int i = 0; i < at.length; i++) {
        for (int f = 0; f < at[i].length; f++) {
          // The network saw the rounded point, and its rounding would count as distance.
          residuals[i][f] = (double) (float) at[i][f] - nearest[i][f];
        }
      }
    }

    @Override
    public void linearize(
        double[][] at, double[][][] directions, double[][] residuals, double[][][] derivatives) {
      // One call, and a step that is long enough for float32.
      double step = 0.02 * resolution;
      int each = at.length == 0 ? 0 : 2 * directions[0].length + 1;
      double[][] probes = new double[at.length * each][];
      for (int i = 0; i < probes.length; i++) {
        probes[i] = at[i / each].clone();
        int j = i % each - 1;
        if (j >= 0) {
          Vectors.add(probes[i], j % 2 == 0 ? step : -step, directions[i / each][j / 2]);
        }
      }
      double[][] values = Vectors.zeros(probes.length, dimension());
      residuals(probes, values);
      for (int i = 0; i < at.length; i++) {
        System.arraycopy(values[i * each], 0, residuals[i], 0, at[i].length);
        for (int j = 0; j < directions[i].length; j++) {
          double[] ahead = values[i * each + 2 * j + 1];
          double[] behind = values[i * each + 2 * j + 2];
          Arrays.setAll(derivatives[i][j], f -> (ahead[f] - behind[f]) / (2 * step));
        }
      }
    }
  }

  /** A network that gives the distance. */
  record Distance(UserModel network, int dimension, double resolution)
      implements ManifoldSource, DistanceFunction {
    @Override
    public ManifoldModel create() {
      return ManifoldModel.of(this);
    }

    @Override
    public double[] distances(double[][] points) {
      return Arrays.stream(network.apply(Arrays.asList(points))).mapToDouble(d -> d[0]).toArray();
    }
  }
}
