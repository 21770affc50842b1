package geodesic.internal.model;

import com.google.gson.JsonObject;
import geodesic.internal.format.Tensor;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Reflections;
import geodesic.internal.linalg.Vectors;
import java.util.Map;
import java.util.Objects;

/** How a model's files hold its normalisation, and points in its coordinates. */
final class ChartFormat {
  private static final String ORIGIN = "chart.origin";
  private static final String AXES = "chart.axes";
  private static final String REFLECTIONS = "chart.reflections";

  private ChartFormat() {}

  static void putTensors(Normalisation normalisation, Map<String, Tensor> tensors) {
    tensors.put(ORIGIN, Tensor.of(normalisation.origin(), normalisation.origin().length));
    Reflections reflections = normalisation.reflections();
    if (reflections == null) {
      tensors.put(AXES, Tensor.ofRows(normalisation.axes()));
    } else {
      tensors.put(REFLECTIONS, Tensor.ofRows(reflections.normals()));
    }
  }

  static void putSettings(Normalisation normalisation, JsonObject settings) {
    settings.addProperty("scale", normalisation.scale());
    if (normalisation.isFine()) {
      settings.addProperty("spacing", normalisation.spacing());
    }
  }

  static Normalisation read(JsonObject settings, Map<String, Tensor> tensors) {
    double[] origin = Objects.requireNonNull(tensors.get(ORIGIN)).values();
    double scale = settings.get("scale").getAsDouble();
    Tensor normals = tensors.get(REFLECTIONS);
    Normalisation normalisation =
        normals == null
            ? new Normalisation(origin, Objects.requireNonNull(tensors.get(AXES)).rows(), scale)
            : Normalisation.reflecting(origin, new Reflections(normals.rows()), scale);
    return settings.has("spacing")
        ? normalisation.withSpacing(settings.get("spacing").getAsDouble())
        : normalisation;
  }

  /**
   * Points of a manifold as a tensor. The axes that its network does not see are left out, since
   * the points are zero there.
   */
  static Tensor onManifold(ModelContents contents, double[][] points) {
    return Tensor.ofRows(
        contents.manifold() instanceof LearnedProjection learned && learned.isPartial()
            ? Vectors.resized(points, learned.leading().dimension())
            : points);
  }

  /** Those points with all their axes again. */
  static double[][] points(Tensor stored, Normalisation normalisation) {
    return Vectors.resized(stored.rows(), normalisation.dimension());
  }
}
