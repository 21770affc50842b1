package geodesic.spark.internal.examples;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.examples.Samples.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.RotationConvention;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

/**
 * Colour images of a painted cube in all attitudes. The distance of two images is the angle, in
 * radians, of the rotation between them.
 */
final class RotatingObject implements Example {
  private static final int SIDE = 16;

  /** Images come in short turns about one axis, so that pairs have their middles in the data. */
  private static final int TURNS = 4000;

  private static final int IMAGES_IN_TURN = 5;
  private static final double STEP = 0.2;

  /** Pairs from different turns tie the turns together. */
  private static final int LINKS_ACROSS = 1;

  private static final double NEARBY = 0.6;

  /** Half the cube's edge, in a picture from -1 to 1. */
  private static final double HALF_EDGE = 0.57;

  private static final int RAYS_ACROSS_PIXEL = 3;

  private final List<Rotation> attitudes = new ArrayList<>();
  private final Samples samples;

  RotatingObject(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Link> links = new ArrayList<>();
    for (int turn = 0; turn < TURNS; turn++) {
      double[] q = Vectors.gaussian(4, random);
      Rotation start = new Rotation(q[0], q[1], q[2], q[3], true);
      Vector3D axis = new Vector3D(Vectors.gaussian(3, random));
      for (int n = 0; n < IMAGES_IN_TURN; n++) {
        int last = attitudes.size();
        attitudes.add(
            new Rotation(axis, n * STEP, RotationConvention.VECTOR_OPERATOR).applyTo(start));
        for (int half = 1; 2 * half <= n; half++) {
          links.add(new Link(last - 2 * half, last, 2 * half * STEP, last - half));
        }
      }
    }
    for (int source = 0; source < attitudes.size(); source++) {
      for (int found = 0; found < LINKS_ACROSS; ) {
        int target = random.nextInt(attitudes.size());
        if (target != source && angle(source, target) < NEARBY) {
          links.add(new Link(source, target, angle(source, target), Link.NO_MIDDLE));
          found++;
        }
      }
    }
    double[][] rows = attitudes.stream().map(RotatingObject::image).toArray(double[][]::new);
    List<String> names = IntStream.range(0, rows.length).mapToObj(i -> "image " + i).toList();
    samples = new Samples(rows, List.of(3, SIDE, SIDE), names, links);
  }

  private double angle(int source, int target) {
    Rotation a = attitudes.get(source);
    Rotation b = attitudes.get(target);
    double product =
        a.getQ0() * b.getQ0()
            + a.getQ1() * b.getQ1()
            + a.getQ2() * b.getQ2()
            + a.getQ3() * b.getQ3();
    return 2 * Math.acos(Math.min(1, Math.abs(product)));
  }

  /** The view from +z, on black, with its channels first. */
  static double[] image(Rotation attitude) {
    double[][] axes = attitude.getMatrix();
    double[] pixels = new double[3 * SIDE * SIDE];
    int rays = RAYS_ACROSS_PIXEL * SIDE;
    for (int row = 0; row < rays; row++) {
      for (int column = 0; column < rays; column++) {
        double[] colour = colour(axes, (2 * column + 1.0) / rays - 1, 1 - (2 * row + 1.0) / rays);
        int pixel = row / RAYS_ACROSS_PIXEL * SIDE + column / RAYS_ACROSS_PIXEL;
        for (int channel = 0; channel < 3; channel++) {
          pixels[channel * SIDE * SIDE + pixel] +=
              colour[channel] / (RAYS_ACROSS_PIXEL * RAYS_ACROSS_PIXEL);
        }
      }
    }
    return pixels;
  }

  /**
   * What a ray down from (x, y) meets. A point's red, green and blue are its place in the cube, so
   * that no two attitudes look alike, as plain faces seen head on would.
   */
  private static double[] colour(double[][] axes, double x, double y) {
    double enters = Double.POSITIVE_INFINITY;
    double leaves = Double.NEGATIVE_INFINITY;
    int face = 0;
    for (int axis = 0; axis < 3; axis++) {
      // The heights between which the ray lies within this pair of faces.
      double offset = axes[0][axis] * x + axes[1][axis] * y;
      double one = (HALF_EDGE - offset) / axes[2][axis];
      double other = (-HALF_EDGE - offset) / axes[2][axis];
      if (Math.max(one, other) < enters) {
        enters = Math.max(one, other);
        face = axis;
      }
      leaves = Math.max(leaves, Math.min(one, other));
    }
    double[] colour = new double[3];
    double light = 0.5 + 0.5 * Math.abs(axes[2][face]);
    for (int axis = 0; enters > leaves && axis < 3; axis++) {
      double place = axes[0][axis] * x + axes[1][axis] * y + axes[2][axis] * enters;
      colour[axis] = light * Scalars.clamp((1 + place / HALF_EDGE) / 2, 0, 0.999);
    }
    return colour;
  }

  @Override
  public String title() {
    return "Example: images of a rotating cube";
  }

  @Override
  public Setup setup() {
    return new Setup(AutoencoderKind.ISOMETRIC, 16, 1000, 2500, "euclidean", 1000);
  }

  @Override
  public Samples samples() {
    return samples;
  }

  @Override
  public OptionalDouble distance(int source, int target) {
    return OptionalDouble.of(angle(source, target));
  }
}
