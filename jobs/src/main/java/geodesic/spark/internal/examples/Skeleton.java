package geodesic.spark.internal.examples;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.RotationConvention;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

/**
 * A tree of bones, each after its parent. A pose is the direction of every bone that has a length,
 * as seen from the root: where the body stands and how it is turned are left out.
 *
 * @param degrees whether motions give their angles in degrees, unless they say otherwise
 */
record Skeleton(List<Bone> bones, boolean degrees) {
  static final int ROOT = -1;

  /**
   * One bone at rest.
   *
   * @param parent a position in the list, or {@link #ROOT}
   * @param axes turns the axes that its angles are about
   * @param freedoms what a motion's numbers mean, such as rx and rz, in the order of applying
   */
  record Bone(String name, int parent, Vector3D extent, Rotation axes, List<String> freedoms) {
    boolean hasLength() {
      return extent.getNorm() > 0;
    }
  }

  /** A rotation, followed by one about a fixed axis named x, y or z. */
  static Rotation turned(Rotation before, char axis, double radians) {
    Vector3D about =
        List.of(Vector3D.PLUS_I, Vector3D.PLUS_J, Vector3D.PLUS_K).get("xyz".indexOf(axis));
    return new Rotation(about, radians, RotationConvention.VECTOR_OPERATOR).applyTo(before);
  }

  int directions() {
    return (int) bones.stream().filter(Bone::hasLength).count();
  }

  /** The pose for the bones' rotations about their own axes. A bone that has none is at rest. */
  double[] pose(Map<String, Rotation> joints) {
    double[] pose = new double[3 * directions()];
    List<Rotation> attitudes = new ArrayList<>();
    int at = 0;
    for (Bone bone : bones) {
      Rotation joint = joints.getOrDefault(bone.name, Rotation.IDENTITY);
      Rotation parent = bone.parent == ROOT ? Rotation.IDENTITY : attitudes.get(bone.parent);
      Rotation attitude = parent.applyTo(bone.axes).applyTo(joint).applyTo(bone.axes.revert());
      attitudes.add(attitude);
      if (bone.hasLength()) {
        System.arraycopy(attitude.applyTo(bone.extent).normalize().toArray(), 0, pose, at, 3);
        at += 3;
      }
    }
    return pose;
  }

  /** The far end of each bone in a pose, with the root at the origin. */
  List<Vector3D> tips(double[] pose) {
    List<Vector3D> tips = new ArrayList<>();
    int at = 0;
    for (Bone bone : bones) {
      Vector3D tip = bone.parent == ROOT ? Vector3D.ZERO : tips.get(bone.parent);
      if (bone.hasLength()) {
        tip = tip.add(bone.extent.getNorm(), new Vector3D(pose[at], pose[at + 1], pose[at + 2]));
        at += 3;
      }
      tips.add(tip);
    }
    return tips;
  }
}
