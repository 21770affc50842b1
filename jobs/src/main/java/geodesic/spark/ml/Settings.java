package geodesic.spark.ml;

import geodesic.BadInputException;
import geodesic.spark.internal.models.MetricOptions;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;

/** Reads a stage's parameters as the commands' options take them: null for one that is not set. */
record Settings(Params stage) {
  <T> @Nullable T get(Param<T> param) {
    return stage.isDefined(param) ? stage.getOrDefault(param) : null;
  }

  @Nullable Integer whole(Param<Object> param) {
    return get(param) instanceof Number number ? number.intValue() : null;
  }

  @Nullable Double real(Param<Object> param) {
    return get(param) instanceof Number number ? number.doubleValue() : null;
  }

  List<Integer> shape(IntArrayParam param) {
    int[] lengths = get(param);
    return lengths == null ? List.of() : Arrays.stream(lengths).boxed().toList();
  }

  /** The constant that a parameter with a default names. */
  <E extends Enum<E>> E choice(Param<String> param, E[] constants) {
    String given = stage.getOrDefault(param);
    List<String> names =
        Arrays.stream(constants).map(each -> each.name().toLowerCase(Locale.ROOT)).toList();
    int index = names.indexOf(given.toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new BadInputException(
          "%s must be %s, not '%s'.".formatted(param.name(), String.join(" or ", names), given));
    }
    return constants[index];
  }

  static MetricOptions metric(HasMetric<?> stage, @Nullable String decoder, @Nullable String mesh) {
    Settings settings = new Settings(stage);
    return new MetricOptions(
        settings.get(stage.metric()),
        decoder,
        settings.get(stage.decoderOutput()),
        settings.shape(stage.decoderShape()),
        settings.whole(stage.components()),
        settings.real(stage.variance()),
        settings.real(stage.concentration()),
        settings.get(stage.spreadOutput()),
        settings.get(stage.spreadForm()),
        List.of(),
        mesh,
        settings.real(stage.thickness()));
  }

  static void defaultColumns(HasVectorColumns<?> stage, String input, String output) {
    stage.setDefault(stage.inputCols(), new String[] {input});
    stage.setDefault(stage.outputCols(), new String[] {output});
  }
}
