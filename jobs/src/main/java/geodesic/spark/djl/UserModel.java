package geodesic.spark.djl;

import ai.djl.engine.EngineException;
import geodesic.BadInputException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A user's network as a function of flat rows. Broadcast it: each executor loads the network once,
 * and its tasks share it.
 */
public final class UserModel implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MOST_ROWS_A_CALL = 256;
  private static final int MOST_VALUES_A_CALL = 1 << 21;

  private final ModelFile file;
  private final InputLayout layout;
  private final int output;
  private final int[] outputShape;
  private final String[] notes;

  UserModel(
      ModelFile file, InputLayout layout, int output, List<Integer> shape, List<String> notes) {
    this.file = file;
    this.layout = layout;
    this.output = output;
    this.outputShape = shape.stream().mapToInt(Integer::intValue).toArray();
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

  /** The shape of one row's result, before it is flattened. */
  public List<Integer> outputShape() {
    return Arrays.stream(outputShape).boxed().toList();
  }

  /** The length of one row's result. */
  public int outputSize() {
    return InputLayout.size(outputShape());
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
      float[] values = call(batch);
      for (int i = 0; i < batch.size(); i++) {
        results[first + i] = Arrays.copyOfRange(values, i * size, (i + 1) * size);
      }
    }
    return results;
  }

  private float[] call(List<double[]> batch) {
    LoadedModel model = LoadedModel.of(file);
    float[] values;
    try {
      values = model.call(layout, batch).get(output).values();
    } catch (EngineException e) {
      throw new BadInputException(file.name() + " fails on the data: " + LoadedModel.reason(e), e);
    }
    int expected = layout.rowsInCall(batch.size()) * outputSize();
    if (values.length != expected) {
      throw new BadInputException(
          "%s gave %s values where %s were due. Its output must have one size for every row."
              .formatted(file.name(), values.length, expected));
    }
    return values;
  }
}
