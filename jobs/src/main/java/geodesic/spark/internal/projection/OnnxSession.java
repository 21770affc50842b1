package geodesic.spark.internal.projection;

import ai.djl.ndarray.types.DataType;
import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import geodesic.BadInputException;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** An ONNX file, which declares the shapes and types of its inputs. */
final class OnnxSession extends Session {
  private static final Map<OnnxJavaType, DataType> TIME_TYPES =
      Map.of(
          OnnxJavaType.FLOAT, DataType.FLOAT32,
          OnnxJavaType.DOUBLE, DataType.FLOAT64,
          OnnxJavaType.INT32, DataType.INT32,
          OnnxJavaType.INT64, DataType.INT64);

  private final OrtEnvironment environment = OrtEnvironment.getEnvironment();
  private final String name;
  private final OrtSession session;
  private final List<String> inputs;
  private final TensorInfo pointsInfo;
  private final TensorInfo timeInfo;
  private final DataType timeType;

  OnnxSession(Path path) {
    name = path.getFileName().toString();
    List<NodeInfo> declared;
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      environment.setTelemetry(false);
      options.setIntraOpNumThreads(1);
      options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
      session = environment.createSession(path.toString(), options);
      declared = List.copyOf(session.getInputInfo().values());
    } catch (OrtException e) {
      throw blamed("Cannot load " + name, e);
    }
    inputs = declared.stream().map(NodeInfo::getName).toList();
    if (declared.size() != 2
        || !(declared.get(0).getInfo() instanceof TensorInfo first)
        || !(declared.get(1).getInfo() instanceof TensorInfo second)
        || first.type != OnnxJavaType.FLOAT
        || !TIME_TYPES.containsKey(second.type)) {
      throw new BadInputException(
          ("%s takes the inputs %s. A denoiser takes points in float32, and then the time. A"
                  + " network of the points alone is a --projection.")
              .formatted(name, inputs));
    }
    pointsInfo = first;
    timeInfo = second;
    timeType = TIME_TYPES.get(second.type);
  }

  @Override
  List<Signature> signatures(int size, List<Integer> shape) {
    List<Integer> declared =
        Arrays.stream(pointsInfo.getShape()).skip(1).mapToObj(Math::toIntExact).toList();
    // A symbolic length is negative.
    boolean fits =
        declared.stream().mapToLong(n -> Math.max(0, n)).reduce(1, (a, b) -> a * b) == size;
    long[] axes = timeInfo.getShape();
    return List.of(
        new Signature(
            !shape.isEmpty() ? shape : fits && !declared.isEmpty() ? declared : List.of(size),
            timeType,
            axes.length,
            axes.length > 0 && axes[0] == 1));
  }

  @Override
  float[] run(Signature signature, int count, float[] points, double time) {
    try (OnnxTensor first =
            OnnxTensor.createTensor(
                environment, FloatBuffer.wrap(points), signature.pointsShape(count));
        OnnxTensor second =
            OnnxTensor.createTensor(
                environment,
                signature.times(count, time),
                signature.timeShape(count),
                timeInfo.type);
        OrtSession.Result result =
            session.run(Map.of(inputs.get(0), first, inputs.get(1), second))) {
      FloatBuffer output =
          result.get(0) instanceof OnnxTensor tensor ? tensor.getFloatBuffer() : null;
      if (output == null) {
        throw new BadInputException("The first output of " + name + " is not in float32.");
      }
      float[] values = new float[output.remaining()];
      output.get(values);
      return values;
    } catch (OrtException e) {
      throw blamed(name + " fails on points of the shape " + signature.shape(), e);
    }
  }
}
