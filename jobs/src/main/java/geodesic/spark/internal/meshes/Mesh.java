package geodesic.spark.internal.meshes;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import geodesic.internal.shells.ShellMetric;
import geodesic.spark.internal.meshes.MeshText.Line;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.jspecify.annotations.Nullable;

/**
 * A triangle mesh, and its Wavefront OBJ form.
 *
 * @param coordinates x, y and z of each vertex in turn
 * @param triangles their vertices, counted from 0
 */
public record Mesh(String name, double[] coordinates, int[][] triangles) implements Serializable {
  /** Reads vertices and faces. A polygon becomes a fan of triangles. */
  public static Mesh read(MeshText file) {
    List<double[]> vertices = new ArrayList<>();
    List<int[]> triangles = new ArrayList<>();
    List<Line> lines = file.lines();
    long all = lines.stream().filter(line -> line.keyword().equals("v")).count();
    for (Line line : lines) {
      if (line.keyword().equals("v")) {
        vertices.add(line.triple());
      } else if (line.keyword().equals("f")) {
        int[] corners = new int[Math.max(3, line.words().size() - 1)];
        Arrays.setAll(corners, n -> corner(line, n + 1, vertices.size(), all));
        for (int n = 2; n < corners.length; n++) {
          triangles.add(new int[] {corners[0], corners[n - 1], corners[n]});
        }
      }
    }
    if (triangles.isEmpty()) {
      throw new BadInputException(file.path() + " has no faces. Is it an OBJ mesh?");
    }
    return new Mesh(
        file.name(),
        vertices.stream().flatMapToDouble(Arrays::stream).toArray(),
        triangles.toArray(int[][]::new));
  }

  /** A corner is written as v, v/vt or v/vt/vn. A negative v counts back from the last vertex. */
  private static int corner(Line line, int position, int soFar, long all) {
    String text = line.word(position).split("/", 2)[0];
    int number = text.matches("-?\\d{1,9}") ? Integer.parseInt(text) : 0;
    int index = number < 0 ? soFar + number : number - 1;
    if (index < 0 || index >= all) {
      throw line.fault("'" + text + "' is none of the " + all + " vertices.");
    }
    return index;
  }

  public byte[] obj() {
    StringBuilder text = new StringBuilder();
    for (int at = 0; at < coordinates.length; at++) {
      text.append(at % 3 == 0 ? "v " : " ").append((float) coordinates[at]);
      text.append(at % 3 == 2 ? "\n" : "");
    }
    for (int[] t : triangles) {
      text.append("f " + (t[0] + 1) + " " + (t[1] + 1) + " " + (t[2] + 1) + "\n");
    }
    return text.toString().getBytes(UTF_8);
  }

  /** The same triangles on other vertices. */
  public Mesh at(double[] other) {
    return new Mesh(name, other, triangles);
  }

  public Vector3D vertex(int index) {
    return new Vector3D(Arrays.copyOfRange(coordinates, 3 * index, 3 * index + 3));
  }

  public List<Vector3D> vertices() {
    return IntStream.range(0, coordinates.length / 3).mapToObj(this::vertex).toList();
  }

  /** The normal of three vertices, as long as twice their area. */
  public Vector3D normal(int a, int b, int c) {
    return vertex(b).subtract(vertex(a)).crossProduct(vertex(c).subtract(vertex(a)));
  }

  /** The shell energy between shapes of this mesh, by default with a thickness from its size. */
  public ShellMetric metric(@Nullable Double thickness) {
    return ShellMetric.of(coordinates, triangles, thickness);
  }
}
