package geodesic.spark.internal.examples;

import geodesic.BadInputException;
import geodesic.spark.internal.examples.Skeleton.Bone;
import geodesic.spark.internal.meshes.MeshText;
import geodesic.spark.internal.meshes.MeshText.Line;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

/** Reads Acclaim's formats for motion capture: ASF for a skeleton, and AMC for its motion. */
final class Acclaim {
  private static final String ROOT = "root";

  /** A pose, and its number in the file. */
  record Frame(String number, double[] pose) {}

  private Acclaim() {}

  static Skeleton skeleton(MeshText file) {
    boolean degrees = true;
    String section = "";
    Map<String, Map<String, Line>> described = new LinkedHashMap<>();
    Map<String, Line> fields = new HashMap<>();
    List<Line> hierarchy = new ArrayList<>();
    for (Line line : file.lines()) {
      String keyword = line.keyword();
      if (keyword.startsWith(":")) {
        section = keyword;
      } else if (section.equals(":units") && keyword.equals("angle")) {
        degrees = !line.word(1).toLowerCase(Locale.ROOT).startsWith("rad");
      } else if (section.equals(":hierarchy") && !keyword.matches("begin|end")) {
        hierarchy.add(line);
      } else if (section.equals(":bonedata")) {
        fields.put(keyword, line);
        if (keyword.equals("end")) {
          Line name = field(fields, "name");
          if (described.put(name.word(1), fields) != null) {
            throw name.fault("there is already a bone '" + name.word(1) + "'.");
          }
          fields = new HashMap<>();
        }
      }
    }
    if (described.isEmpty() || hierarchy.isEmpty()) {
      throw new BadInputException(
          file.path() + " is no whole ASF skeleton: it needs :bonedata and :hierarchy.");
    }
    List<Bone> bones = new ArrayList<>();
    Map<String, List<String>> children = children(hierarchy, described);
    for (int parent = Skeleton.ROOT; parent < bones.size(); parent++) {
      String name = parent == Skeleton.ROOT ? ROOT : bones.get(parent).name();
      for (String child : children.getOrDefault(name, List.of())) {
        bones.add(bone(described.getOrDefault(child, Map.of()), parent, degrees));
        described.remove(child);
      }
    }
    if (!described.isEmpty()) {
      throw new BadInputException(
          "%s: the :hierarchy does not join the bones %s to the root."
              .formatted(file.path(), described.keySet()));
    }
    if (bones.stream().noneMatch(Bone::hasLength)) {
      throw new BadInputException(file.path() + ": no bone has a length and a direction.");
    }
    return new Skeleton(bones, degrees);
  }

  private static Map<String, List<String>> children(List<Line> hierarchy, Map<String, ?> bones) {
    Map<String, List<String>> children = new HashMap<>();
    List<String> placed = new ArrayList<>(List.of(ROOT));
    for (Line line : hierarchy) {
      for (String name : line.words()) {
        if (!bones.containsKey(name) && !name.equals(ROOT)) {
          throw line.fault(":bonedata has no bone '" + name + "'.");
        }
      }
      for (String child : line.words().subList(1, line.words().size())) {
        if (placed.contains(child)) {
          throw line.fault("'" + child + "' already has its place in the hierarchy.");
        }
        placed.add(child);
        children.computeIfAbsent(line.word(0), name -> new ArrayList<>()).add(child);
      }
    }
    return children;
  }

  private static Bone bone(Map<String, Line> fields, int parent, boolean degrees) {
    Line axis = field(fields, "axis");
    String order = axis.word(4).toLowerCase(Locale.ROOT);
    if (!order.matches("xyz|xzy|yxz|yzx|zxy|zyx")) {
      throw axis.fault("'" + axis.word(4) + "' is no order of the axes, such as XYZ.");
    }
    Rotation axes = Rotation.IDENTITY;
    for (int n = 0; n < order.length(); n++) {
      // The angles are about x, y and z, whatever the order of applying them.
      double angle = axis.triple()["xyz".indexOf(order.charAt(n))];
      axes = Skeleton.turned(axes, order.charAt(n), degrees ? Math.toRadians(angle) : angle);
    }
    List<String> freedoms = new ArrayList<>();
    Line dof = fields.get("dof");
    for (int n = 1; dof != null && n < dof.words().size(); n++) {
      freedoms.add(dof.word(n).toLowerCase(Locale.ROOT));
      if (!dof.word(n).matches("(?i)[rt][xyz]|l")) {
        throw dof.fault("'" + dof.word(n) + "' is no degree of freedom, such as rx.");
      }
    }
    Vector3D direction = new Vector3D(field(fields, "direction").triple());
    double length = field(fields, "length").number(1);
    Vector3D extent =
        direction.getNorm() == 0 ? direction : direction.normalize().scalarMultiply(length);
    return new Bone(field(fields, "name").word(1), parent, extent, axes, freedoms);
  }

  private static Line field(Map<String, Line> fields, String keyword) {
    Line line = fields.get(keyword);
    if (line == null) {
      throw field(fields, "end").fault("the bone that ends here has no '" + keyword + "'.");
    }
    return line;
  }

  static List<Frame> frames(MeshText file, Skeleton skeleton) {
    Map<String, Bone> moving = new TreeMap<>();
    skeleton.bones().stream()
        .filter(b -> !b.freedoms().isEmpty())
        .forEach(b -> moving.put(b.name(), b));
    boolean degrees = skeleton.degrees();
    List<Frame> frames = new ArrayList<>();
    Line start = null;
    Map<String, Rotation> joints = new HashMap<>();
    for (Line line : file.lines()) {
      String keyword = line.keyword();
      if (keyword.startsWith(":")) {
        degrees = keyword.equals(":degrees") || (degrees && !keyword.equals(":radians"));
      } else if (line.words().size() == 1 && keyword.matches("\\d+")) {
        if (start != null) {
          frames.add(frame(start, joints, moving, skeleton));
        }
        start = line;
        joints.clear();
      } else if (start == null) {
        throw line.fault("a frame's number should come first. Is this an AMC file?");
      } else if (!keyword.equals(ROOT)) {
        Bone bone = moving.get(line.word(0));
        if (bone == null) {
          throw line.fault(
              "the skeleton has no moving bone '" + line.word(0) + "'. Is it this motion's?");
        }
        if (joints.put(bone.name(), joint(line, bone, degrees)) != null) {
          throw line.fault("'" + bone.name() + "' occurs twice in one frame.");
        }
      }
    }
    if (start == null) {
      throw new BadInputException(file.path() + " has no frames.");
    }
    frames.add(frame(start, joints, moving, skeleton));
    return frames;
  }

  private static Rotation joint(Line line, Bone bone, boolean degrees) {
    if (line.words().size() != bone.freedoms().size() + 1) {
      throw line.fault(
          "'%s' has %d value(s), but the skeleton gives it %s."
              .formatted(bone.name(), line.words().size() - 1, bone.freedoms()));
    }
    Rotation joint = Rotation.IDENTITY;
    for (int n = 0; n < bone.freedoms().size(); n++) {
      String freedom = bone.freedoms().get(n);
      double angle = degrees ? Math.toRadians(line.number(n + 1)) : line.number(n + 1);
      joint = freedom.startsWith("r") ? Skeleton.turned(joint, freedom.charAt(1), angle) : joint;
    }
    return joint;
  }

  private static Frame frame(
      Line start, Map<String, Rotation> joints, Map<String, Bone> moving, Skeleton skeleton) {
    for (String name : moving.keySet()) {
      if (!joints.containsKey(name)) {
        throw start.fault("this frame lacks '" + name + "'. Is the file cut short?");
      }
    }
    return new Frame(start.word(0), skeleton.pose(joints));
  }
}
