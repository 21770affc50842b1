package geodesic.spark.internal.meshes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.progress.Feedback;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MeshesTest {
  private static final String SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvn 0 0 1\n";

  private static Mesh read(String text) {
    return Mesh.read(new MeshText("a.obj", () -> text));
  }

  private static ShapeSampler sampler(double... angles) {
    return sampler(DoubleStream.of(angles).mapToObj(Hinge::folded).toList());
  }

  private static ShapeSampler sampler(List<Mesh> meshes) {
    return new ShapeSampler(
        meshes.get(0).metric(null).space(),
        meshes.stream().map(Mesh::coordinates).toList(),
        IntersectionCheck.of(meshes),
        Feedback.silent());
  }

  @Test
  void objFacesMayBePolygonsWithNormalsAndRelativeIndices() {
    Mesh mesh = read(SQUARE + "f 1//1 2//1 -2//1 -1//1 # a quad");
    assertThat(mesh.triangles()).isDeepEqualTo(new int[][] {{0, 1, 2}, {0, 2, 3}});
    Mesh again = read(new String(mesh.obj(), UTF_8));
    assertThat(again.triangles()).isDeepEqualTo(mesh.triangles());
    assertThat(again.coordinates()).containsExactly(mesh.coordinates());
    assertThatThrownBy(() -> read(SQUARE + "f 1 2 5")).hasMessageContaining("line 6");
    assertThatThrownBy(() -> read(SQUARE)).hasMessageContaining("no faces");
  }

  @Test
  void newShapesFillTheSpanOfAFewAndComeWithTheirDistances() {
    ShapeSampler sampler = sampler(1, 1.2, 2, 1.8);
    assertThat(Hinge.angle(sampler.mean())).isCloseTo(1.5, within(0.005));
    List<ShapeSampler.Pair> pairs = sampler.pairs(100, 1);
    assertThat(pairs)
        .hasSize(100)
        .allSatisfy(
            pair ->
                assertThat(pair.distance() / Hinge.PER_RADIAN)
                    .isCloseTo(
                        Math.abs(Hinge.angle(pair.first()) - Hinge.angle(pair.second())),
                        within(0.002)));
    double[] angles = pairs.stream().mapToDouble(p -> Hinge.angle(p.first())).sorted().toArray();
    assertThat(new double[] {angles[0], angles[50], angles[99]})
        .containsExactly(new double[] {1, 1.5, 2}, within(0.1));
    assertThatThrownBy(() -> sampler(1, 1)).hasMessageContaining("one shape");
  }

  @Test
  void newShapesKeepAMarginFromThoseThatPassThroughThemselves() {
    List<Mesh> meshes = DoubleStream.of(0.6, 0.9, 1.2, 1.5).mapToObj(MeshesTest::strip).toList();
    double limit = 2 * Math.PI / 5;
    double greatest =
        sampler(meshes).pairs(60, 1).stream()
            .flatMap(pair -> Stream.of(pair.first(), pair.second()))
            .mapToDouble(shape -> angleOfStrip(meshes.get(0).at(shape)))
            .max()
            .orElseThrow();
    assertThat(greatest).isBetween(limit - 0.15, limit - 0.01);
  }

  /** Five squares in a row, folded by one angle each. Past a fifth of a turn it cuts itself. */
  private static Mesh strip(double angle) {
    double[] coordinates = new double[36];
    int[][] triangles = new int[10][];
    for (int i = 0; i < 5; i++) {
      for (int side = 0; side < 2; side++) {
        int at = 6 * i + 3 * side;
        coordinates[at + 6] = coordinates[at] + Math.cos(i * angle);
        coordinates[at + 7] = side;
        coordinates[at + 8] = coordinates[at + 2] + Math.sin(i * angle);
        triangles[2 * i + side] = new int[] {2 * i + side, 2 * i + side + 1, 2 * i + side + 2};
      }
    }
    coordinates[4] = 1;
    return new Mesh("strip", coordinates, triangles);
  }

  private static double angleOfStrip(Mesh strip) {
    return 2 * Math.acos(strip.vertex(0).distance(strip.vertex(4)) / 2);
  }

  @Test
  void principalGeodesicsAreTheAxesUnderTheMetric() {
    // The metric makes the second coordinate count ten times as much, and the third hardly at all.
    double[][] logarithms = {{2, 0, 9}, {-2, 0, 9}, {0, 1, -9}, {0, -1, -9}};
    double[][] rates =
        Arrays.stream(logarithms)
            .map(v -> new double[] {v[0], 10 * v[1], v[2] / 100})
            .toArray(double[][]::new);
    PrincipalGeodesics found = PrincipalGeodesics.of(logarithms, rates);
    assertThat(found.axes().length).isEqualTo(2);
    assertThat(Math.abs(found.axes()[0][1])).isCloseTo(Math.sqrt(0.5), within(1e-9));
    assertThat(Vectors.norm(found.axes()[1])).isCloseTo(Math.sqrt(2), within(1e-9));
    // The ball is an ellipse with the half axes 10 and 2, whose RMS radius is the root of 26.
    assertThat(found.relativeDistance(new double[2], new double[] {Math.sqrt(2), 0}))
        .isCloseTo(10 / Math.sqrt(26), within(1e-9));
    assertThat(found.radius()).isCloseTo(Math.sqrt(2), within(1e-9));
  }

  @Test
  void onlyACrossingThatMostMeshesLackCounts() {
    String large = "v -1 -1 0\nv 9 -1 0\nv -1 9 0\n";
    String faces = "f 1 2 3\nf 4 5 6\n";
    Mesh through = read(large + "v 0 0 -1\nv 1 0 1\nv 0 1 1\n" + faces);
    Mesh above = read(large + "v 0 0 0.5\nv 1 0 1\nv 0 1 1\n" + faces);
    IntersectionCheck rare = IntersectionCheck.of(List.of(above, above, through));
    assertThat(rare.occurIn(through.coordinates())).isTrue();
    assertThat(rare.occurIn(above.coordinates())).isFalse();
    assertThat(
            IntersectionCheck.of(List.of(above, through, through)).occurIn(through.coordinates()))
        .isFalse();
  }
}
