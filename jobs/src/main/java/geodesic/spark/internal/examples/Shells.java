package geodesic.spark.internal.examples;

import geodesic.BadInputException;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.meshes.IntersectionCheck;
import geodesic.spark.internal.meshes.Mesh;
import geodesic.spark.internal.meshes.MeshText;
import geodesic.spark.internal.progress.Feedback;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.jspecify.annotations.Nullable;

/** Deformations of one triangle mesh, with the distances of discrete shells. */
final class Shells implements Example {
  /** The view and the usual crossings are taken from at most this many meshes. */
  private static final int SURVEYED_MESHES = 200;

  private static final Vector3D LIGHT = new Vector3D(-0.3, 0.6, 0.75).normalize();

  private final List<Mesh> meshes;
  private final Mesh first;
  private final long seed;
  private final IntersectionCheck crossings;
  private @Nullable Samples samples;
  private @Nullable Camera camera;

  /** Takes meshes that have the same triangles. */
  Shells(List<Mesh> meshes, long seed) {
    this.meshes = meshes;
    this.seed = seed;
    first = meshes.get(0);
    crossings = IntersectionCheck.of(surveyed(meshes));
  }

  private static <T> List<T> surveyed(List<T> all) {
    return IntStream.iterate(0, n -> n < all.size(), n -> n + 1 + all.size() / SURVEYED_MESHES)
        .mapToObj(all::get)
        .toList();
  }

  /** Reads OBJ files of one mesh. */
  static Shells read(List<MeshText> files, long seed) {
    Mesh first = Mesh.read(files.get(0));
    Samples.requireRoom(files.size(), first.coordinates().length);
    List<Mesh> meshes = new ArrayList<>();
    for (MeshText file : files) {
      Mesh mesh = Mesh.read(file);
      if (mesh.coordinates().length != first.coordinates().length
          || !Arrays.deepEquals(mesh.triangles(), first.triangles())) {
        throw new BadInputException(
            "%s has other vertices or faces than %s. All files must be deformations of one mesh."
                .formatted(file.path(), files.get(0).path()));
      }
      meshes.add(new Mesh(mesh.name(), mesh.coordinates(), first.triangles()));
    }
    return new Shells(meshes, seed);
  }

  @Override
  public String title() {
    return "Example: deforming meshes";
  }

  @Override
  public Setup setup() {
    return new Setup(AutoencoderKind.ISOMETRIC, 8, 2000, 1500, "euclidean", 1000);
  }

  @Override
  public Samples samples() {
    return samples != null ? samples : samples(null, Feedback.silent());
  }

  @Override
  public Samples samples(@Nullable Integer newShapes, Feedback feedback) {
    samples = new MeshSamples(meshes, crossings, seed, feedback).with(newShapes);
    return samples;
  }

  @Override
  public Optional<Predicate<double[]>> selfIntersection() {
    return Optional.of(crossings::occurIn);
  }

  private Camera camera() {
    if (camera == null) {
      camera =
          new Camera(
              surveyed(Arrays.asList(samples().rows())).stream()
                  .flatMap(row -> first.at(row).vertices().stream())
                  .toList());
    }
    return camera;
  }

  /** Paints the triangles from the back to the front, and in red those that cross. */
  @Override
  public BufferedImage draw(double[] row) {
    Mesh mesh = first.at(row);
    List<int[]> triangles = new ArrayList<>(Arrays.asList(mesh.triangles()));
    Set<int[]> crossing = Collections.newSetFromMap(new IdentityHashMap<>());
    crossings.trianglesIn(row).stream().mapToObj(triangles::get).forEach(crossing::add);
    double[] heights = mesh.vertices().stream().mapToDouble(v -> Camera.seen(v).getZ()).toArray();
    triangles.sort(Comparator.comparingDouble(t -> heights[t[0]] + heights[t[1]] + heights[t[2]]));
    return Camera.picture(
        pen -> {
          pen.setStroke(new BasicStroke(0.6f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
          for (int[] t : triangles) {
            Vector3D normal = Camera.seen(mesh.normal(t[0], t[1], t[2]));
            double lit =
                Math.abs(normal.dotProduct(LIGHT)) / (normal.getNorm() + Double.MIN_NORMAL);
            pen.setColor(
                crossing.contains(t)
                    ? Color.RED
                    : Color.getHSBColor(0.6f, 0.6f, (float) (0.35 + 0.6 * lit)));
            Path2D outline = camera().outline(Arrays.stream(t).mapToObj(mesh::vertex).toList());
            outline.closePath();
            pen.fill(outline);
            pen.draw(outline);
          }
        });
  }

  @Override
  public Map<String, byte[]> exports(double[] row) {
    return Map.of("obj", first.at(row).obj());
  }
}
