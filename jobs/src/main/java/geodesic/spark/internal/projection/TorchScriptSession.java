package geodesic.spark.internal.projection;

import ai.djl.Device;
import ai.djl.MalformedModelException;
import ai.djl.Model;
import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.training.ParameterStore;
import geodesic.spark.internal.djl.Engines;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A TorchScript file, which says nothing of its inputs. */
final class TorchScriptSession extends Session {
  private final String name;
  private final Model model;

  TorchScriptSession(Path path) throws IOException {
    name = path.getFileName().toString();
    model = Engines.pytorch().newModel("denoiser", Device.cpu());
    try {
      model.load(path, null, Map.of("mapLocation", "true"));
    } catch (EngineException | MalformedModelException e) {
      model.close();
      throw blamed("Cannot load " + name, e);
    }
  }

  @Override
  List<Signature> signatures(int size, List<Integer> shape) {
    List<Signature> signatures = new ArrayList<>();
    for (int timeRank : new int[] {1, 2, 0}) {
      for (DataType type : List.of(DataType.FLOAT32, DataType.INT64)) {
        signatures.add(
            new Signature(shape.isEmpty() ? List.of(size) : shape, type, timeRank, false));
      }
    }
    return signatures;
  }

  @Override
  float[] run(Signature signature, int count, float[] points, double time) {
    // This limits the calling thread to its task's cores.
    Engines.pytorch();
    try (NDManager scope = model.getNDManager().newSubManager()) {
      NDList inputs =
          new NDList(
              scope.create(points, new Shape(signature.pointsShape(count))),
              scope.create(
                  signature.times(count, time),
                  new Shape(signature.timeShape(count)),
                  signature.timeType()));
      NDList outputs = model.getBlock().forward(new ParameterStore(scope, false), inputs, false);
      return outputs.head().toType(DataType.FLOAT32, false).toFloatArray();
    } catch (EngineException | UnsupportedOperationException e) {
      throw blamed(name + " fails on a time and points of the shape " + signature.shape(), e);
    }
  }
}
