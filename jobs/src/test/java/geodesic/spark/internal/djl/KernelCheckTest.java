package geodesic.spark.internal.djl;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A stand-in for the switch lets any processor play one whose tuned kernels are wrong. */
class KernelCheckTest {
  private boolean tuned = true;
  private int calls;
  private final KernelCheck check = new KernelCheck(setting -> tuned = setting);

  private Supplier<List<LoadedModel.Output>> giving(float right, float whenTuned) {
    return () -> {
      calls++;
      float[] values = {tuned ? whenTuned : right};
      return List.of(
          new LoadedModel.Output("0", List.of(1), ai.djl.ndarray.types.DataType.FLOAT32, values));
    };
  }

  @Test
  void rightKernelsStayInUseAndAreCheckedOnceForEachKindOfCall() {
    var call = giving(1, 1.000001f);
    check.run("a", call, call);
    calls = 0;
    assertThat(check.run("a", call, call).get(0).values()).containsExactly(1.000001f);
    assertThat(calls).isOne();
    assertThat(check.run("b", giving(1, 2), giving(1, 2)).get(0).values()).containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(floats = {1.001f, Float.NaN})
  void wrongKernelsAreTurnedOffEvenIfTheRealRowsHideIt(float wrong) {
    check.run("a", giving(0, 0), giving(1, wrong));
    assertThat(tuned).isFalse();
    assertThat(check.run("a", giving(1, wrong), giving(1, wrong)).get(0).values())
        .containsExactly(1);
  }

  @Test
  void theRealSwitchIsSeenByPyTorch() {
    Engines.pytorch();
    OneDnnSwitch real = new OneDnnSwitch();
    boolean before = real.isTuned();
    real.set(!before);
    boolean after = real.isTuned();
    real.set(before);
    assertThat(after).isNotEqualTo(before);
  }
}
