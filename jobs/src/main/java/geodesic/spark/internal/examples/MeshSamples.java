package geodesic.spark.internal.examples;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import geodesic.internal.shells.RigidMotion;
import geodesic.internal.shells.ShellSpace;
import geodesic.spark.internal.examples.Samples.Link;
import geodesic.spark.internal.meshes.IntersectionCheck;
import geodesic.spark.internal.meshes.Mesh;
import geodesic.spark.internal.meshes.ShapeSampler;
import geodesic.spark.internal.progress.Feedback;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The rows and distances that an isometric autoencoder learns some meshes from. */
record MeshSamples(List<Mesh> meshes, IntersectionCheck crossings, long seed, Feedback feedback) {
  /** So many meshes are enough to learn from, and fewer get new shapes by default. */
  private static final int PLENTY = 1000;

  private static final int NEW_SHAPES = 3000;

  /** Beyond this many vertices, the new shapes would take hours. */
  private static final int MOST_VERTICES = 2000;

  /** Each mesh is linked to a few of its nearest, spread evenly over this share of all meshes. */
  private static final double NEARBY = 0.03;

  private static final int LINKS = 6;

  /**
   * The meshes, and new shapes after them.
   *
   * @param asked how many new shapes to make, if the user said
   */
  Samples with(@Nullable Integer asked) {
    if (asked != null ? asked == 0 : meshes.size() >= PLENTY) {
      return alone();
    }
    ShellSpace space;
    try {
      space = space(asked != null);
    } catch (BadInputException obstacle) {
      if (asked != null || meshes.size() < Samples.FEWEST_ROWS) {
        throw obstacle;
      }
      feedback.note(
          "Warning: no new shapes are made, so the data is sparse. " + obstacle.getMessage());
      return alone();
    }
    int count = asked != null ? asked : NEW_SHAPES;
    Samples.requireRoom(meshes.size() + count, meshes.get(0).coordinates().length);
    ShapeSampler sampler =
        new ShapeSampler(
            space, meshes.stream().map(Mesh::coordinates).toList(), crossings, feedback);
    List<Mesh> all = new ArrayList<>();
    meshes.forEach(
        mesh -> all.add(mesh.at(RigidMotion.aligned(mesh.coordinates(), sampler.mean()))));
    List<Link> links = new ArrayList<>();
    for (ShapeSampler.Pair pair : sampler.pairs((count + 1) / 2, seed)) {
      links.add(new Link(all.size(), all.size() + 1, pair.distance(), Link.NO_MIDDLE));
      for (double[] shape : List.of(pair.first(), pair.second())) {
        all.add(new Mesh("a new shape", shape, crossings.triangles()));
      }
    }
    if (links.isEmpty()) {
      throw new BadInputException(
          "No new shape could be made: all pass through themselves, or were not solved. Give meshes"
              + " that do not, or many meshes and --new-shapes 0.");
    }
    return samples(all, links);
  }

  /** Refuses meshes that no new shapes can be made from. */
  private ShellSpace space(boolean atAnyCost) {
    Mesh first = meshes.get(0);
    if (meshes.size() < 2) {
      throw new BadInputException("The example needs at least 2 meshes, and got 1.");
    }
    if (!atAnyCost && first.coordinates().length > 3 * MOST_VERTICES) {
      throw new BadInputException(
          ("New shapes of %d vertices would take hours. Simplify the meshes to %d or fewer, or ask"
                  + " for them with --new-shapes.")
              .formatted(first.coordinates().length / 3, MOST_VERTICES));
    }
    ShellSpace space = first.metric(null).space();
    for (Mesh mesh : meshes) {
      String fault = space.fault(mesh.coordinates());
      if (fault != null) {
        throw new BadInputException(mesh.name() + " " + fault + ".");
      }
    }
    return space;
  }

  /** Among many meshes neighbours are close, and the energy between them gives their distance. */
  private Samples alone() {
    Mesh first = meshes.get(0);
    UnaryOperator<double[]> strain = first.metric(null).strainsFrom(first.coordinates());
    double[][] strains =
        meshes.stream().map(Mesh::coordinates).map(strain).toArray(double[][]::new);
    PointIndex index = new PointIndex(strains);
    int stride = (int) Math.max(1, NEARBY * meshes.size() / LINKS);
    List<Link> links = new ArrayList<>();
    for (int source = 0; source < strains.length; source++) {
      int[] nearest = index.nearest(strains[source], stride * LINKS + 1);
      for (int rank = stride; rank < nearest.length; rank += stride) {
        double distance = Vectors.distance(strains[source], strains[nearest[rank]]);
        links.add(new Link(source, nearest[rank], distance, Link.NO_MIDDLE));
      }
    }
    return samples(
        meshes.stream()
            .map(mesh -> mesh.at(RigidMotion.aligned(mesh.coordinates(), first.coordinates())))
            .toList(),
        links);
  }

  private static Samples samples(List<Mesh> all, List<Link> links) {
    return new Samples(
        all.stream().map(Mesh::coordinates).toArray(double[][]::new),
        List.of(all.get(0).coordinates().length / 3, 3),
        all.stream().map(Mesh::name).toList(),
        links);
  }
}
