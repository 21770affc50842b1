package geodesic.spark.internal.training;

import geodesic.internal.format.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Training as it stood after a round: the layers with the optimiser's state, and the losses so far.
 * A round depends on nothing else, so a run that continues from here ends with the same model.
 */
public record Checkpoint(List<LayerState> layers, List<Training.Round> curve) {

  /** The next step to take. */
  public int step() {
    return curve.isEmpty() ? 0 : curve.get(curve.size() - 1).step();
  }

  /** This state, a round later. */
  Checkpoint then(List<LayerState> trained, Training.Round round) {
    return new Checkpoint(trained, Stream.concat(curve.stream(), Stream.of(round)).toList());
  }

  Map<String, Tensor> tensors() {
    Map<String, Tensor> tensors = new LinkedHashMap<>();

    tensors.put(
        "curve",
        Tensor.ofRows(
            curve.stream()
                .map(r -> new double[] {r.step(), r.trainingLoss(), r.heldOutLoss()})
                .toArray(double[][]::new)));
    for (int n = 0; n < layers.size(); n++) {
      List<float[]> parts = layers.get(n).parts();
      for (int part = 0; part < parts.size(); part++) {
        tensors.put(n + "." + part, Tensor.of(parts.get(part), parts.get(part).length));
      }
    }
    return tensors;
  }

  /** Reads a state of the same training as this one. If it does not fit, returns this one. */
  public Checkpoint orSaved(Map<String, Tensor> tensors) {
    List<LayerState> read = new ArrayList<>();
    for (LayerState like : layers) {
      List<float[]> parts = new ArrayList<>();
      for (float[] expected : like.parts()) {
        Tensor part = tensors.get(read.size() + "." + parts.size());
        if (part == null || part.values().length != expected.length) {
          return this;
        }
        parts.add(part.floats());
      }
      read.add(LayerState.of(parts));
    }
    return new Checkpoint(
        read,
        Arrays.stream(Objects.requireNonNull(tensors.get("curve")).rows())
            .map(row -> new Training.Round((int) row[0], row[1], row[2]))
            .toList());
  }
}
