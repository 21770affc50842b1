package geodesic.spark.internal.djl;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import ai.onnxruntime.platform.Fp16Conversions;
import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.TaskContext;

/** An ONNX model with any inputs, loaded once in each JVM. Several threads may run it at once. */
public final class OnnxGraph {
  private static final Map<String, OnnxGraph> LOADED = new ConcurrentHashMap<>();

  /** Values with the last index fastest, as float[] or, for an input, long[]. */
  public record Values<T>(T values, long... shape) {}

  private final String name;
  private final OrtSession session;
  private final Map<String, TensorInfo> inputs = new LinkedHashMap<>();

  private OnnxGraph(java.nio.file.Path path) {
    name = path.getFileName().toString();
    try {
      session = LoadedModel.session(path);
      for (NodeInfo input : session.getInputInfo().values()) {
        if (!(input.getInfo() instanceof TensorInfo tensor)) {
          throw new BadInputException(
              name + " has an input that is no tensor: " + input.getName() + ".");
        }
        inputs.put(input.getName(), tensor);
      }
    } catch (OrtException e) {
      throw LoadedModel.unloadable(path, e);
    }
  }

  /** In a task, the model computes on that task's cores. */
  public static OnnxGraph of(ModelFile file) {
    try {
      return LOADED.computeIfAbsent(
          file.fingerprint() + Engines.threads(), key -> file.unpacked(OnnxGraph::new));
    } catch (BadInputException e) {
      if (TaskContext.get() != null) {
        throw new SystemFailure(
            "An executor failed where the driver did not. " + e.getMessage(), e);
      }
      throw e;
    }
  }

  public List<String> inputNames() {
    return List.copyOf(inputs.keySet());
  }

  public List<String> outputNames() {
    return List.copyOf(session.getOutputNames());
  }

  /** The size to which an axis of an input is fixed, or 0 if it is free. */
  public int fixedSize(String input, int axis) {
    long[] shape = Objects.requireNonNull(inputs.get(input)).getShape();
    return axis < shape.length ? (int) Math.max(0, shape[axis]) : 0;
  }

  /** Computes one output. Of the given inputs, those that the model lacks are left out. */
  public Values<float[]> run(Map<String, ? extends Values<?>> given, String output) {
    Map<String, OnnxTensor> tensors = new HashMap<>();
    try {
      for (Map.Entry<String, TensorInfo> input : inputs.entrySet()) {
        tensors.put(
            input.getKey(),
            tensor(Objects.requireNonNull(given.get(input.getKey())), input.getValue().type));
      }
      try (OrtSession.Result result = session.run(tensors, Set.of(output))) {
        FloatBuffer floats =
            result.get(0) instanceof OnnxTensor tensor ? tensor.getFloatBuffer() : null;
        if (floats == null) {
          throw new BadInputException(
              "The output '%s' of %s holds no floats. Choose another with --encoder-output."
                  .formatted(output, name));
        }
        float[] values = new float[floats.remaining()];
        floats.get(values);
        return new Values<>(values, ((TensorInfo) result.get(0).getInfo()).getShape());
      }
    } catch (OrtException e) {
      LoadedModel.requireMemory(e);
      throw new BadInputException(name + " fails on the data: " + LoadedModel.reason(e), e);
    } finally {
      tensors.values().forEach(OnnxTensor::close);
    }
  }

  private static OnnxTensor tensor(Values<?> given, OnnxJavaType type) throws OrtException {
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    if (given.values() instanceof long[] whole) {
      return type == OnnxJavaType.INT32
          ? OnnxTensor.createTensor(
              runtime,
              IntBuffer.wrap(Arrays.stream(whole).mapToInt(Math::toIntExact).toArray()),
              given.shape())
          : OnnxTensor.createTensor(runtime, LongBuffer.wrap(whole), given.shape());
    }
    FloatBuffer floats = FloatBuffer.wrap((float[]) given.values());
    return type == OnnxJavaType.FLOAT16
        ? OnnxTensor.createTensor(
            runtime, Fp16Conversions.convertFloatBufferToFp16Buffer(floats), given.shape(), type)
        : OnnxTensor.createTensor(runtime, floats, given.shape());
  }
}
