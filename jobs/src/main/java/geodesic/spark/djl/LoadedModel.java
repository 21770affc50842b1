package geodesic.spark.djl;

import ai.djl.Device;
import ai.djl.MalformedModelException;
import ai.djl.Model;
import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.onnxruntime.engine.OrtNDManager;
import ai.djl.onnxruntime.engine.OrtSymbolBlock;
import ai.djl.training.ParameterStore;
import ai.djl.util.Utils;
import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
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
  record Output(String name, List<Integer> shape, float[] values) {}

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
    if (format == ModelFile.Format.TORCHSCRIPT) {
      Engines.pytorch();
    }
    try (NDManager scope = model.getNDManager().newSubManager()) {
      Shape shape = layout.tensorShape(rows.size());
      NDList inputs = new NDList(scope.create(layout.pack(rows), shape, layout.type()));
      List<Output> outputs = new ArrayList<>();
      for (NDArray array :
          model.getBlock().forward(new ParameterStore(scope, false), inputs, false)) {
        String name = Objects.requireNonNullElse(array.getName(), "");
        outputs.add(
            new Output(
                name.isEmpty() ? Integer.toString(outputs.size()) : name,
                sizes(array.getShape().getShape()),
                floats(array)));
      }
      return outputs;
    } catch (EngineException e) {
      requireMemory(e);
      throw e;
    }
  }

  /** An engine reports a want of memory as it reports a mistake in the model. */
  private static void requireMemory(Exception failure) {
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
    try {
      Path folder = Files.createTempDirectory("geodesic-model");
      try {
        for (Map.Entry<String, byte[]> part : file.files().entrySet()) {
          Files.write(folder.resolve(part.getKey()), part.getValue());
        }
        Path path = folder.resolve(file.name());
        return file.format() == ModelFile.Format.ONNX ? loadOnnx(path) : loadTorchScript(path);
      } finally {
        Utils.deleteQuietly(folder);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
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
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      options.setIntraOpNumThreads(Engines.threads());
      options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
      OrtSession session = OrtEnvironment.getEnvironment().createSession(path.toString(), options);
      model.setBlock(new OrtSymbolBlock(session, (OrtNDManager) model.getNDManager()));
      return new LoadedModel(ModelFile.Format.ONNX, model, declared(session, path));
    } catch (OrtException e) {
      model.close();
      throw unloadable(path, e);
    } catch (BadInputException e) {
      model.close();
      throw e;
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

  private static BadInputException unloadable(Path path, Exception failure) {
    requireMemory(failure);
    String reason = reason(failure).replace(path.getParent() + "/", "");
    return new BadInputException("Cannot load " + path.getFileName() + ": " + reason, failure);
  }
}
