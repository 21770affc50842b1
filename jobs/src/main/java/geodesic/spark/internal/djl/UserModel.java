package geodesic.spark.internal.djl;

import ai.djl.engine.EngineException;
import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.djl.LoadedModel.Output;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A user's network as a function of flat rows. Broadcast it: each executor loads the network once,
 * and its tasks share it.
 */
public final class UserModel implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Enough that the fixed cost of a call into the engine no longer counts. */
  private static final int MOST_ROWS_A_CALL = 256;

  /** 8 MB of floats, since the hidden layers take many times the memory of an input. */
  private static final int MOST_VALUES_A_CALL = 1 << 21;

  private final ModelFile file;
  private final InputLayout layout;
  private final int output;
  private final int[] outputShape;
  private final String[] outputNames;
  private final boolean steady;
  private final String[] notes;

  UserModel(
      ModelFile file,
      InputLayout layout,
      int output,
      List<Integer> shape,
      List<String> outputNames,
      boolean steady,
      List<String> notes) {
    this.file = file;
    this.layout = layout;
    this.output = output;
    this.outputShape = shape.stream().mapToInt(Integer::intValue).toArray();
    this.outputNames = outputNames.toArray(String[]::new);
    this.steady = steady;
    this.notes = notes.toArray(String[]::new);
  }

  /**
   * Loads a model in this JVM, and finds out by trial how to feed it rows of the given shape.
   *
   * @param inputShape the shape to give each row, or an empty list to have it found
   * @param output the name or position of the output to take, or null to have it chosen
   * @throws BadInputException if the model does not load, or takes no such rows
   */
  public static UserModel open(
      ModelFile file, List<Integer> rowShape, List<Integer> inputShape, @Nullable String output) {
    return new ModelProbe(file, rowShape).probe(inputShape, output);
  }

  /** Whether a model takes rows in just this shape. */
  public static boolean takes(ModelFile file, List<Integer> shape) {
    try {
      open(file, List.of(InputLayout.size(shape)), shape, null);
      return true;
    } catch (BadInputException otherShape) {
      return false;
    }
  }

  /** The shape of one row's result, before it is flattened. */
  public List<Integer> outputShape() {
    return Arrays.stream(outputShape).boxed().toList();
  }

  /** The length of one row's result. */
  public int outputSize() {
    return InputLayout.size(outputShape());
  }

  /** The names of all the network's outputs. One without a name goes by its position. */
  public List<String> outputNames() {
    return List.of(outputNames);
  }

  /** The name of the output that is taken. */
  public String outputName() {
    return outputNames[output];
  }

  /** Whether the same row gave the same result twice. */
  public boolean isSteady() {
    return steady;
  }

  /** Lines for the user: how the model is fed, which output is taken, and whether it is random. */
  public List<String> notes() {
    return List.of(notes);
  }

  /** How many rows one call of the network takes at most. */
  public int batchSize() {
    int size = Math.max(InputLayout.size(layout.shape()), outputSize());
    return layout.rowsInCall(Math.max(1, Math.min(MOST_ROWS_A_CALL, MOST_VALUES_A_CALL / size)));
  }

  /** Applies the network to any number of rows. Several threads may call this at once. */
  public float[][] apply(List<double[]> rows) {
    int size = outputSize();
    int batchSize = batchSize();
    float[][] results = new float[rows.size()][];
    for (int first = 0; first < rows.size(); first += batchSize) {
      List<double[]> batch = rows.subList(first, Math.min(rows.size(), first + batchSize));
      float[] values = valuesAmong(call(batch), batch.size());
      for (int i = 0; i < batch.size(); i++) {
        results[first + i] = Arrays.copyOfRange(values, i * size, (i + 1) * size);
      }
    }
    return results;
  }

  /**
   * Each row's result, followed by its results under other outputs of the same network, which runs
   * only once.
   */
  public double[][] applyWith(List<UserModel> others, double[][] rows) {
    List<UserModel> parts = Stream.concat(Stream.of(this), others.stream()).toList();
    int size = parts.stream().mapToInt(UserModel::outputSize).sum();
    int batchSize = parts.stream().mapToInt(UserModel::batchSize).min().orElseThrow();
    double[][] results = Vectors.zeros(rows.length, size);
    for (int first = 0; first < rows.length; first += batchSize) {
      int count = Math.min(batchSize, rows.length - first);
      List<Output> outputs = call(Arrays.asList(rows).subList(first, first + count));
      int offset = 0;
      for (UserModel part : parts) {
        float[] values = part.valuesAmong(outputs, count);
        int length = part.outputSize();
        for (int i = 0; i < count; i++) {
          double[] result = results[first + i];
          for (int f = 0; f < length; f++) {
            result[offset + f] = values[i * length + f];
          }
        }
        offset += length;
      }
    }
    return results;
  }

  private List<Output> call(List<double[]> batch) {
    LoadedModel model;
    try {
      model = LoadedModel.of(file);
    } catch (BadInputException e) {
      // The file loaded when it was probed, so it is not at fault.
      throw new SystemFailure("An executor failed where the driver did not. " + e.getMessage(), e);
    }
    try {
      return model.call(layout, batch);
    } catch (EngineException e) {
      throw new BadInputException(file.name() + " fails on the data: " + LoadedModel.reason(e), e);
    } catch (BadInputException | SystemFailure e) {
      throw e;
    } catch (RuntimeException e) {
      throw new SystemFailure(e);
    }
  }

  private float[] valuesAmong(List<Output> outputs, int rows) {
    float[] values = outputs.get(output).values();
    int expected = layout.rowsInCall(rows) * outputSize();
    if (values.length != expected) {
      throw new BadInputException(
          "%s gave %s values where %s were due. Its output must have one size for every row."
              .formatted(file.name(), values.length, expected));
    }
    return values;
  }
}
