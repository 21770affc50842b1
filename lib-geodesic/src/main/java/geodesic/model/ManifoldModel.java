package geodesic.model;

import geodesic.BadInputException;
import geodesic.internal.failure.GuardedManifold;
import geodesic.internal.graph.LandmarkLinkWeights;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.ModelFormat;
import geodesic.internal.model.UnmappedContents;
import geodesic.internal.model.WholeSpace;
import geodesic.internal.solve.GraphRouters;
import geodesic.manifold.DistanceFunction;
import geodesic.manifold.Manifold;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** A manifold together with the landmark graph and the tolerances that the solvers need. */
public final class ManifoldModel {
  private final ModelContents contents;
  private final @Nullable DistanceFunction distanceFunction;
  private final LandmarkLinkWeights weights;
  private final GraphRouters routers;

  /** Internal: may change in any release. */
  public ManifoldModel(ModelContents contents) {
    this(contents, null);
  }

  private ManifoldModel(ModelContents contents, @Nullable DistanceFunction distanceFunction) {
    this.contents = contents;
    this.distanceFunction = distanceFunction;
    weights = new LandmarkLinkWeights(contents.normalisation(), contents.graph());
    routers = new GraphRouters(contents);
  }

  private ManifoldModel(ManifoldModel unscaled) {
    contents = unscaled.contents.withScaling(Scaling.NONE);
    distanceFunction = unscaled.distanceFunction;
    weights = unscaled.weights;
    routers = unscaled.routers;
  }

  /**
   * Opens a folder that {@code geodesic train} wrote.
   *
   * @throws BadInputException if it is no model, is damaged, or has a newer format
   */
  public static ManifoldModel load(Path folder) throws IOException {
    for (String name : new String[] {ModelFormat.DESCRIPTION, ModelFormat.WEIGHTS}) {
      if (!Files.isRegularFile(folder.resolve(name))) {
        throw new BadInputException(folder + " is not a model: it has no " + name + ".");
      }
    }
    ModelFormat.Stored stored =
        new ModelFormat.Stored(
            Files.readAllBytes(folder.resolve(ModelFormat.DESCRIPTION)),
            Files.readAllBytes(folder.resolve(ModelFormat.WEIGHTS)));
    return new ManifoldModel(ModelFormat.read(stored, folder.toString()));
  }

  /**
   * Maps a manifold that is given in code.
   *
   * @param samples points that cover it; a few thousand do for a surface
   */
  public static ManifoldModel of(Manifold manifold, double[][] samples) {
    if (samples.length < 2) {
      throw new BadInputException("A model needs 2 or more samples, not " + samples.length + ".");
    }
    requirePoints(manifold, samples);
    double[][] shuffled = samples.clone();
    Collections.shuffle(Arrays.asList(shuffled), new Random(0));
    return new ManifoldModel(
        ModelContents.survey(
            Normalisation.identity(manifold.dimension()), new GuardedManifold(manifold), shuffled));
  }

  /**
   * A manifold that no samples cover. With no routes to start from, a path is the shortest that a
   * few starts lead to, which need not be the shortest of all.
   *
   * @param points one or more on it, to read its dimension from
   */
  public static ManifoldModel unmapped(Manifold manifold, double[][] points) {
    if (points.length == 0) {
      throw new BadInputException("A manifold without samples needs at least one point on it.");
    }
    requirePoints(manifold, points);
    return new ManifoldModel(UnmappedContents.contents(new GuardedManifold(manifold), points));
  }

  /**
   * The set on which a distance vanishes. It supports geodesics, but none of the other operators.
   */
  public static ManifoldModel of(DistanceFunction distance) {
    return new ManifoldModel(
        unconstrained(distance.dimension(), distance.resolution()).contents,
        new GuardedManifold.GuardedDistance(distance));
  }

  /**
   * The whole space, in which only the metric bends a path.
   *
   * @param resolution a length over which the metric changes little
   */
  public static ManifoldModel unconstrained(int dimension, double resolution) {
    requireSizes(dimension, resolution);
    return new ManifoldModel(
        UnmappedContents.contents(new WholeSpace(dimension, resolution), new double[1][dimension]));
  }

  private static void requireSizes(int dimension, double resolution) {
    if (dimension < 1 || !(resolution > 0) || Double.isInfinite(resolution)) {
      throw new BadInputException(
          "A manifold needs a positive dimension and resolution, not %d and %s."
              .formatted(dimension, resolution));
    }
  }

  private static void requirePoints(Manifold manifold, double[][] points) {
    requireSizes(manifold.dimension(), manifold.resolution());
    for (int i = 0; i < points.length; i++) {
      if (points[i].length != manifold.dimension() || !Vectors.isFinite(points[i])) {
        throw new BadInputException(
            "Sample " + i + " is not " + manifold.dimension() + " finite coordinates.");
      }
    }
  }

  /** The number of coordinates of a point. */
  public int dimension() {
    return contents.normalisation().origin().length;
  }

  /**
   * The estimated dimension of the manifold itself.
   *
   * @throws BadInputException for a distance function, or a model that has only its graph
   */
  public int manifoldDimension() {
    requireNetwork();
    return contents().calibration().dimension();
  }

  /**
   * Internal: may change in any release. Without {@link #hasLandmarks} its graph is empty, and the
   * data has no edge.
   *
   * @throws BadInputException for a distance function, with the reason
   */
  public ModelContents contents() {
    if (distanceFunction != null) {
      throw new BadInputException(
          "A distance function has no derivative on its manifold, so it does not tell the"
              + " directions along the manifold from those across it. It serves only for paths"
              + " between two points. Give a projection or a trained model instead.");
    }
    return contents;
  }

  /** Internal: may change in any release. Refuses a model that has only its graph. */
  public void requireNetwork() {
    contents.requireNetwork();
  }

  /** Internal: may change in any release. */
  public Scaling scaling() {
    return contents.scaling();
  }

  /**
   * Internal: may change in any release. This model for points that are scaled already. The two
   * share their routes.
   */
  public ManifoldModel forScaledPoints() {
    return scaling().isNone() ? this : new ManifoldModel(this);
  }

  /** Internal: may change in any release. */
  public LandmarkLinkWeights weights() {
    return weights;
  }

  /** Internal: may change in any release. */
  public GraphRouters routers() {
    return routers;
  }

  /** Internal: may change in any release. Whether samples were mapped into a graph. */
  public boolean hasLandmarks() {
    return contents.graph().points().length > 0;
  }

  /** Internal: may change in any release. */
  public @Nullable DistanceFunction distanceFunction() {
    return distanceFunction;
  }
}
