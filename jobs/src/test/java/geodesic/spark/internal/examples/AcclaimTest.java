package geodesic.spark.internal.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import geodesic.spark.internal.meshes.MeshText;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcclaimTest {
  /** An arm along x. The forearm's own x axis is the y axis. */
  private static final String SKELETON =
      """
      # A comment
      :units
        angle deg
      :bonedata
        begin
          name forearm
          direction 1 0 0
          length 3
          axis 0 0 90 XYZ
          dof rx
          limits (-10.0 170.0)
        end
        begin
          name arm
          direction 1 0 0
          length 2
          axis 0 0 0 XYZ
          dof rx ry rz
        end
      :hierarchy
        begin
          root arm
          arm forearm
        end
      """;

  private static final String MOTION =
      """
      :FULLY-SPECIFIED
      :DEGREES
      1
      root 5 6 7 10 20 30
      arm 0 0 0
      forearm 90
      2
      root 0 0 0 0 0 0
      arm 90 0 90
      forearm 90
      """;

  private static Skeleton skeleton(String text) {
    return Acclaim.skeleton(new MeshText("a.asf", () -> text));
  }

  private static List<Acclaim.Frame> frames(String skeleton, String motion) {
    return Acclaim.frames(new MeshText("a.amc", () -> motion), skeleton(skeleton));
  }

  @Test
  void bonesTurnAboutTheirOwnAxesInOrderAndCarryTheirChildren() {
    List<Acclaim.Frame> frames = frames(SKELETON.replace("\n", "\r\n"), MOTION);
    assertThat(frames.get(0).pose())
        .containsExactly(new double[] {1, 0, 0, 0, 0, -1}, within(1e-12));
    // A quarter turn about x takes -z to y, and then one about z takes y to -x.
    double[] pose = frames.get(1).pose();
    assertThat(pose).containsExactly(new double[] {0, 1, 0, -1, 0, 0}, within(1e-12));
    assertThat(skeleton(SKELETON).tips(pose).get(1).toArray())
        .containsExactly(new double[] {-3, 2, 0}, within(1e-12));
    String inRadians = MOTION.replace("DEGREES", "RADIANS").replace("90", "" + Math.PI / 2);
    assertThat(frames(SKELETON, inRadians).get(1).pose()).containsExactly(pose, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({
    "length 3, length three, 'a.asf, line 8: ''three'' is not a number'",
    "length 3, '', 'has no ''length'''",
    "90 XYZ, 90 XXZ, no order",
    "dof rx ry, dof rw ry, no degree of freedom",
    "arm forearm, arm hand, 'no bone ''hand'''",
    "arm forearm, forearm forearm, does not join",
    "arm forearm, arm forearm arm, already has its place",
    ":hierarchy, :other, no whole ASF",
    "arm 0 0 0, arm 0 0, 'a.amc, line 5: ''arm'' has 2 value'",
    "arm 0 0 0, leg 0 0 0, no moving bone",
    "arm 0 0 0, arm 0 NaN 0, not finite",
    "arm 90 0 90, '', 'line 7: this frame lacks ''arm'''",
    ":DEGREES, hello, Is this an AMC file"
  })
  void aFaultIsNamedWithItsPlace(String good, String bad, String words) {
    assertThatThrownBy(() -> frames(SKELETON.replace(good, bad), MOTION.replace(good, bad)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(words);
  }
}
