package geodesic.spark.internal.djl;

import ai.djl.Device;
import ai.djl.MalformedModelException;
import ai.djl.Model;
import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.training.ParameterStore;
import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import ai.onnxruntime.platform.Fp16Conversions;
import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A model in its engine. Each JVM loads a model once, keeps it, and shares it between tasks. */
final class LoadedModel {
  /** An input as an ONNX file declares it. A symbolic size is negative. */
  record Declared(DataType type, List<Integer> shape) {}

  /** One output of a call. Its name is its position, where the model gives it none. */
  record Output(String name, List<Integer> shape, DataType type, float[] values) {}

  private static final Pattern OUT_OF_MEMORY =
      Pattern.compile("(?i)bad_alloc|(can't|cannot|failed to) allocate|not enough memory");
  private static final Map<String, LoadedModel> LOADED = new ConcurrentHashMap<>();

  private final ModelFile.Format format;
  // Held whole, because its finalizer closes its block and its manager.
  private final Model model;
  private final @Nullable Declared declared;

  private LoadedModel(ModelFile.Format format, Model model, @Nullable Declared declared) {
    this.format = format;
    this.model = model;
    this.declared = declared;
  }

  static LoadedModel of(ModelFile file) {
    // An ONNX session's threads are fixed when it is made.
    String key = file.fingerprint() + "/" + Engines.threads();
    return LOADED.computeIfAbsent(key, unused -> load(file));
  }

  /** What the file says of its input. TorchScript says nothing. */
  @Nullable Declared declared() {
    return declared;
  }

  /** Runs the model in inference mode on one batch. */
  List<Output> call(InputLayout layout, List<double[]> rows) {
    if (format == ModelFile.Format.ONNX) {
      return forward(layout, rows);
    }
    // Batch sizes within a factor of two count as one kind.
    int batch = Integer.highestOneBit(layout.rowsInCall(rows.size()));
    return Engines.kernelCheck()
        .run(
            List.of(this, layout, batch),
            () -> forward(layout, rows),
            () -> forward(layout, layout.trialRows(rows.size())));
  }

  private List<Output> forward(InputLayout layout, List<double[]> rows) {
    try (NDManager scope = model.getNDManager().newSubManager()) {
      Shape shape = layout.tensorShape(rows.size());
      boolean bfloat = layout.type() == DataType.BFLOAT16;
      NDArray input =
          scope.create(layout.pack(rows), shape, bfloat ? DataType.FLOAT32 : layout.type());
      NDList inputs = new NDList(bfloat ? inBfloat16(input) : input);
      List<Output> outputs = new ArrayList<>();
      for (NDArray array :
          model.getBlock().forward(new ParameterStore(scope, false), inputs, false)) {
        String name = Objects.requireNonNullElse(array.getName(), "");
        outputs.add(
            new Output(
                name.isEmpty() ? Integer.toString(outputs.size()) : name,
                sizes(array.getShape().getShape()),
                typeOf(array),
                floats(array)));
      }
      return outputs;
    } catch (EngineException e) {
      requireMemory(e);
      throw e;
    }
  }

  /**
   * DJL aborts the process when it is asked for a tensor in bfloat16. So one is made from a weight
   * of that type, set to zero, and the values are added to it in place.
   */
  private NDArray inBfloat16(NDArray values) {
    NDManager scope = values.getManager();
    for (NDArray weights : DjlInternals.parameters(model, scope)) {
      if (typeOf(weights) == DataType.BFLOAT16 && weights.size() > 0) {
        NDArray copies = weights.stopGradient().reshape(-1).get("0:1").tile(values.size());
        return copies.sub(copies).reshape(values.getShape()).addi(values);
      }
    }
    throw new UnsupportedOperationException("it has no weights in bfloat16");
  }

  /** DJL has no name for PyTorch's bfloat16, the one such type that networks compute in. */
  private static DataType typeOf(NDArray array) {
    return array.getDataType() == DataType.UNKNOWN ? DataType.BFLOAT16 : array.getDataType();
  }

  /** An engine reports a want of memory as it reports a mistake in the model. */
  static void requireMemory(Exception failure) {
    if (OUT_OF_MEMORY.matcher(reason(failure)).find()) {
      throw new SystemFailure(
          "The network ran out of memory (%s). On a cluster, raise spark.executor.memoryOverhead."
              .formatted(reason(failure)),
          failure);
    }
  }

  /** The line of an engine's message that says what went wrong, which follows its traceback. */
  static String reason(Exception failure) {
    Throwable root = failure.getCause() == null ? failure : failure.getCause();
    List<String> lines = String.valueOf(root.getMessage()).strip().lines().toList();
    return lines.stream()
        .filter(line -> line.matches("[\\w.]*(Error|Exception): .*"))
        .reduce((first, last) -> last)
        .orElse(String.join(" ", lines.subList(0, Math.min(3, lines.size()))));
  }

  private static float[] floats(NDArray array) {
    if (array.getDataType() == DataType.FLOAT32 || array.getDataType() == DataType.FLOAT16) {
      return array.toFloatArray();
    }
    if (array.getDataType() == DataType.UNKNOWN) {
      return array.toType(DataType.FLOAT32, false).toFloatArray();
    }
    if (array.getDataType() == DataType.BFLOAT16) {
      ShortBuffer bits = array.toByteBuffer().order(ByteOrder.nativeOrder()).asShortBuffer();
      float[] values = new float[bits.remaining()];
      for (int i = 0; i < values.length; i++) {
        values[i] = Fp16Conversions.bf16ToFloat(bits.get(i));
      }
      return values;
    }
    Number[] numbers = array.toArray();
    float[] values = new float[numbers.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = numbers[i].floatValue();
    }
    return values;
  }

  private static List<Integer> sizes(long[] shape) {
    return Arrays.stream(shape).mapToObj(Math::toIntExact).toList();
  }

  private static LoadedModel load(ModelFile file) {
    return file.unpacked(
        path -> file.format() == ModelFile.Format.ONNX ? loadOnnx(path) : loadTorchScript(path));
  }

  private static LoadedModel loadTorchScript(Path path) throws IOException {
    Model model = Engines.pytorch().newModel("model", Device.cpu());
    try {
      // A model that was saved from a GPU is mapped to the CPU.
      model.load(path, null, Map.of("mapLocation", "true"));
    } catch (EngineException | MalformedModelException e) {
      model.close();
      throw unloadable(path, e);
    }
    return new LoadedModel(ModelFile.Format.TORCHSCRIPT, model, null);
  }

  // DJL's own loader hides the session, which alone knows the input's shape and type.
  private static LoadedModel loadOnnx(Path path) {
    Model model = Engines.onnx().newModel("model", Device.cpu());
    try {
      OrtSession session = session(path);
      DjlInternals.setSession(model, session);
      return new LoadedModel(ModelFile.Format.ONNX, model, declared(session, path));
    } catch (OrtException e) {
      model.close();
      throw unloadable(path, e);
    } catch (BadInputException e) {
      model.close();
      throw e;
    }
  }

  /** A session that computes on the calling task's cores. */
  static OrtSession session(Path path) throws OrtException {
    Engines.onnx();
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      options.setIntraOpNumThreads(Engines.threads());
      OrtEnvironment.getEnvironment().setTelemetry(false);
      options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
      return OrtEnvironment.getEnvironment().createSession(path.toString(), options);
    }
  }

  private static Declared declared(OrtSession session, Path path) throws OrtException {
    List<NodeInfo> inputs = List.copyOf(session.getInputInfo().values());
    if (inputs.size() != 1 || !(inputs.get(0).getInfo() instanceof TensorInfo tensor)) {
      throw new BadInputException(
          "%s takes the inputs %s. Export it with one tensor as its only input."
              .formatted(path.getFileName(), session.getInputNames()));
    }
    DataType type =
        switch (tensor.type) {
          case FLOAT -> DataType.FLOAT32;
          case DOUBLE -> DataType.FLOAT64;
          case FLOAT16 -> DataType.FLOAT16;
          case UINT8 -> DataType.UINT8;
          case INT32 -> DataType.INT32;
          case INT64 -> DataType.INT64;
          default ->
              throw new BadInputException(
                  "%s takes %s values. Export it with a float32 input."
                      .formatted(path.getFileName(), tensor.type));
        };
    return new Declared(type, sizes(tensor.getShape()));
  }

  static BadInputException unloadable(Path path, Exception failure) {
    requireMemory(failure);
    String reason = reason(failure).replace(path.getParent() + "/", "");
    String advice =
        reason.matches(
                "(?is).*(IR version|opset|NOT_IMPLEMENTED|Unknown builtin op|version of a).*")
            ? " Export it as ONNX in float32, with opset_version=18."
            : "";
    return new BadInputException(
        "Cannot load " + path.getFileName() + ": " + reason + advice, failure);
  }
}
