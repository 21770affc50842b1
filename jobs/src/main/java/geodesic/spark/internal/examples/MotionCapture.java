package geodesic.spark.internal.examples;

import geodesic.BadInputException;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.meshes.MeshText;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

/** A user's recorded poses, as the directions of the bones, under the spherical metric. */
final class MotionCapture implements Example {
  private static final Color LEFT = new Color(0x2a6fdb);
  private static final Color RIGHT = new Color(0xe0782a);
  private static final Color MIDDLE = new Color(0x1c2330);

  private final Skeleton skeleton;
  private final Samples samples;
  private final Camera camera;

  private MotionCapture(Skeleton skeleton, Samples samples) {
    this.skeleton = skeleton;
    this.samples = samples;
    camera =
        new Camera(Arrays.stream(samples.rows()).flatMap(p -> skeleton.tips(p).stream()).toList());
  }

  /** Reads one skeleton and its motions. */
  static MotionCapture read(List<MeshText> files) {
    List<MeshText> skeletons = files.stream().filter(file -> file.endsIn("asf")).toList();
    List<MeshText> motions = files.stream().filter(file -> file.endsIn("amc")).toList();
    if (skeletons.size() != 1 || motions.isEmpty()) {
      throw new BadInputException(
          ("The example 'mocap' needs --input with one .asf skeleton and its .amc motions, or their"
                  + " folder. It got %d skeleton(s) and %d motion(s).")
              .formatted(skeletons.size(), motions.size()));
    }
    Skeleton skeleton = Acclaim.skeleton(skeletons.get(0));
    List<double[]> poses = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (MeshText motion : motions) {
      for (Acclaim.Frame frame : Acclaim.frames(motion, skeleton)) {
        poses.add(frame.pose());
        names.add(motion.name() + " frame " + frame.number());
      }
      Samples.requireRoom(poses.size(), poses.get(0).length);
    }
    List<Integer> shape = List.of(skeleton.directions(), 3);
    return new MotionCapture(
        skeleton, new Samples(poses.toArray(double[][]::new), shape, names, List.of()));
  }

  @Override
  public String title() {
    return "Example: motion capture";
  }

  @Override
  public Setup setup() {
    return new Setup(AutoencoderKind.SPHERICAL_VAE, 10, 1500, 2000, "spherical", 200);
  }

  @Override
  public Samples samples() {
    return samples;
  }

  @Override
  public BufferedImage draw(double[] row) {
    List<Vector3D> tips = skeleton.tips(row);
    return Camera.picture(
        pen -> {
          pen.setStroke(new BasicStroke(2.5f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
          for (int n = 0; n < tips.size(); n++) {
            int parent = skeleton.bones().get(n).parent();
            Vector3D joint = parent == Skeleton.ROOT ? Vector3D.ZERO : tips.get(parent);
            pen.setColor(colour(skeleton.bones().get(n).name()));
            pen.draw(camera.outline(List.of(joint, tips.get(n))));
          }
        });
  }

  /** A bone is on a side if the other side has one of the same name, as lfemur and rfemur. */
  private Color colour(String name) {
    boolean paired =
        skeleton.bones().stream()
                .filter(b -> b.name().substring(1).equals(name.substring(1)))
                .count()
            > 1;
    return !paired ? MIDDLE : name.matches("[lL].*") ? LEFT : RIGHT;
  }
}
