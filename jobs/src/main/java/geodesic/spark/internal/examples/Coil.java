package geodesic.spark.internal.examples;

import geodesic.internal.shells.SelfIntersections;
import geodesic.spark.internal.meshes.Mesh;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.RotationConvention;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

/**
 * A tube of length 1 that curls into a coil, with its ends passing each other on the left or on the
 * right. To change sides without passing through itself, it has to open first.
 */
final class Coil {
  /** About as many as the paper starts from. */
  private static final int COUNT = 70;

  private static final int RINGS = 36;
  private static final int AROUND = 8;
  private static final double RADIUS = 0.04;

  /** In degrees over the whole length. */
  private static final double LEAST_CURL = 220;

  private static final double MOST_CURL = 480;
  private static final double MOST_LEAN = 220;
  private static final int[][] TRIANGLES = triangles();

  private Coil() {}

  /** Coils that do not pass through themselves. */
  static List<Mesh> meshes(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return Stream.generate(
            () ->
                mesh(
                    random.nextDouble(LEAST_CURL, MOST_CURL),
                    random.nextDouble(-MOST_LEAN, MOST_LEAN)))
        .filter(mesh -> SelfIntersections.of(mesh.coordinates(), TRIANGLES).isEmpty())
        .limit(COUNT)
        .toList();
  }

  /**
   * One coil.
   *
   * @param curl the degrees by which it bends forwards, from end to end
   * @param lean how fast it bends to the left at one end, and to the right at the other
   */
  static Mesh mesh(double curl, double lean) {
    List<Vector3D> vertices = new ArrayList<>();
    Vector3D centre = Vector3D.ZERO;
    Rotation frame = Rotation.IDENTITY;
    double step = 1.0 / (RINGS - 1);
    for (int ring = 0; ring < RINGS; ring++) {
      for (int n = 0; n < AROUND; n++) {
        double angle = 2 * Math.PI * n / AROUND;
        Vector3D rim = new Vector3D(Math.cos(angle), 0, Math.sin(angle));
        vertices.add(centre.add(RADIUS, frame.applyTo(rim)));
      }
      Vector3D axis = new Vector3D(lean * ((2 * ring + 1) * step - 1), 0, curl);
      Rotation half =
          new Rotation(
              axis, Math.toRadians(axis.getNorm()) * step / 2, RotationConvention.VECTOR_OPERATOR);
      frame = frame.applyTo(half);
      centre = centre.add(step, frame.applyTo(Vector3D.PLUS_J));
      frame = frame.applyTo(half);
    }
    return new Mesh(
        String.format(Locale.ROOT, "a curl of %.0f degrees with a lean of %.0f", curl, lean),
        vertices.stream().flatMapToDouble(v -> Arrays.stream(v.toArray())).toArray(),
        TRIANGLES);
  }

  private static int[][] triangles() {
    List<int[]> triangles = new ArrayList<>();
    int top = (RINGS - 1) * AROUND;
    for (int here = 0; here < top; here++) {
      int next = here - here % AROUND + (here + 1) % AROUND;
      triangles.add(new int[] {here, here + AROUND, next});
      triangles.add(new int[] {next, here + AROUND, next + AROUND});
    }
    for (int n = 2; n < AROUND; n++) {
      triangles.add(new int[] {0, n - 1, n});
      triangles.add(new int[] {top, top + n, top + n - 1});
    }
    return triangles.toArray(int[][]::new);
  }
}
