package geodesic.spark.internal.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.meshes.Hinge;
import geodesic.spark.internal.meshes.IntersectionCheck;
import geodesic.spark.internal.meshes.Mesh;
import geodesic.spark.internal.meshes.MeshText;
import geodesic.spark.internal.progress.Feedback;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.junit.jupiter.api.Test;

class ShapesTest {
  private static final String SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvn 0 0 1\n";

  private static MeshText file(String text) {
    return new MeshText("a.obj", () -> text);
  }

  @Test
  void meshesMustHaveTheSameFaces() {
    assertThatThrownBy(
            () -> Shells.read(List.of(file(SQUARE + "f 1 2 3"), file(SQUARE + "f 1 2 4")), 0))
        .hasMessageContaining("deformations of one mesh");
  }

  @Test
  void aCoilPassesThroughItselfIfItClosesWithoutALean() {
    IntersectionCheck crossings = IntersectionCheck.of(List.of(Coil.mesh(300, 0)));
    assertThat(crossings.usual()).isEmpty();
    assertThat(crossings.occurIn(Coil.mesh(400, 10).coordinates())).isTrue();
    assertThat(crossings.occurIn(Coil.mesh(400, 220).coordinates())).isFalse();
  }

  @Test
  void withoutNewShapesMeshesAreLinkedByTheirEnergy() {
    List<Mesh> meshes = IntStream.range(0, 60).mapToObj(n -> Hinge.folded(n / 30.0)).toList();
    Samples samples = new Shells(meshes, 0).samples(0, Feedback.silent());
    assertThat(samples.rows().length).isEqualTo(60);
    assertThat(samples.links())
        .isNotEmpty()
        .allSatisfy(
            link ->
                assertThat(link.distance() / Hinge.PER_RADIAN)
                    .isCloseTo(Math.abs(link.source() - link.target()) / 30.0, within(1e-9)));
  }

  @Test
  void aQuarterTurnOfTheLetterTurnsItsPixels() {
    double[] upright = Letter.image(0, 0.8);
    double[] turned = Letter.image(Math.PI / 2, 0.8);
    int side = Letter.SIDE;
    assertThat(Arrays.stream(upright).sum()).isGreaterThan(50);
    for (int i = 0; i < side * side; i++) {
      assertThat(turned[(side - 1 - i % side) * side + i / side])
          .isCloseTo(upright[i], within(1e-9));
    }
  }

  @Test
  void theCubeSeenHeadOnHasItsAreaAndShowsWhichWayIsUp() {
    double[] image = RotatingObject.image(Rotation.IDENTITY);
    int pixels = image.length / 3;
    double blue = Arrays.stream(image, 2 * pixels, 3 * pixels).sum();
    assertThat(blue / pixels).isCloseTo(0.57 * 0.57, within(0.02));
    // A quarter turn takes the cube's x axis, which is red, to where its green y axis was.
    double[] turned = RotatingObject.image(Skeleton.turned(Rotation.IDENTITY, 'z', Math.PI / 2));
    assertThat(Arrays.copyOf(turned, pixels))
        .containsExactly(Arrays.copyOfRange(image, pixels, 2 * pixels), within(1e-9));
    assertThat(Vectors.distance(image, turned)).isGreaterThan(3);
  }
}
