package geodesic.spark.internal.models;

import geodesic.BadInputException;
import geodesic.internal.model.ModelFormat;
import geodesic.manifold.DistanceFunction;
import geodesic.manifold.Manifold;
import geodesic.model.ManifoldModel;
import geodesic.spark.internal.djl.UserModel;
import geodesic.spark.internal.projection.DenoiserProjection;
import geodesic.spark.internal.projection.NetworkManifold;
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
      implements ManifoldSource, NetworkManifold {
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
  }

  /** A diffusion model's denoiser. */
  record Denoiser(DenoiserProjection projection, Points points) implements ManifoldSource {
    @Override
    public ManifoldModel create() {
      return points.model(projection);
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
