package geodesic.spark.internal.djl;

import ai.djl.engine.EngineException;
import geodesic.BadInputException;
import geodesic.spark.internal.djl.LoadedModel.Output;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tries a model on a few made-up rows, to learn what its file does not say. */
final class ModelProbe {
  private static final Pattern MEAN = Pattern.compile("(.*[^a-z])?(mu|mean|loc)([^a-z].*)?");
  private static final Pattern SPREAD = Pattern.compile(".*(var|sigma|std|scale).*");

  // A prime, so that it is unlikely to be the length of another axis.
  private static final int TRIAL_ROWS = 5;

  // Another batch size means another order of summation; half precision needs the wide margin.
  private static final double BATCH_TOLERANCE = 1e-2;

  /** Two calls that differ by more than float32's rounding show an output that is random. */
  private static final double REPEAT_TOLERANCE = 1e-5;

  private final ModelFile file;
  private final LoadedModel model;
  private final List<Integer> rowShape;
  private final List<String> notes = new ArrayList<>();

  ModelProbe(ModelFile file, List<Integer> rowShape) {
    this.file = file;
    this.model = LoadedModel.of(file);
    this.rowShape = rowShape;
  }

  UserModel probe(List<Integer> inputShape, @Nullable String wantedOutput) {
    InputLayout layout = findLayout(inputShape);
    List<double[]> rows = layout.trialRows(TRIAL_ROWS);
    List<Output> once = model.call(layout, rows.subList(0, 1));
    List<Output> again = model.call(layout, rows.subList(0, 1));
    IntPredicate steady = i -> close(once.get(i).values(), again.get(i).values(), REPEAT_TOLERANCE);
    int output = wantedOutput == null ? choose(once, layout, steady) : find(once, wantedOutput);
    if (layout.batch() == InputLayout.ANY_BATCH
        && !takesBatches(layout, rows, output, steady.test(output))) {
      layout = layout.oneRowACall();
    }
    List<Integer> shape = shapeOfARow(once.get(output), layout);
    notes.add(
        "%s takes rows as %s %s and gives %s."
            .formatted(file.name(), layout.type(), layout.shape(), shape));
    if (layout.rowsInCall(TRIAL_ROWS) == 1) {
      notes.add("It handles one row a call. Exported with a free batch size it would be faster.");
    }
    if (once.size() > 1 && wantedOutput == null) {
      notes.add(
          "Of its outputs %s, '%s' is taken.".formatted(names(once), once.get(output).name()));
    }
    if (wantedOutput == null && once.get(output).name().equals("logits")) {
      notes.add(
          "Warning: the output is called logits, which are scores of classes and no code. Export the model without its classifier, or confirm them with --encoder-output logits.");
    }
    if (!steady.test(output)) {
      notes.add(
          "Warning: "
              + file.name()
              + " gives different results for the same input, so the points are noisy and cannot be"
              + " repeated. Export the mean instead of a sample, and call model.eval() first.");
    }
    return new UserModel(file, layout, output, shape, names(once), steady.test(output), notes);
  }

  private InputLayout findLayout(List<Integer> wanted) {
    String rows = "rows of shape " + rowShape;
    if (!wanted.isEmpty() && InputLayout.size(wanted) != InputLayout.size(rowShape)) {
      throw new BadInputException("The data has " + rows + ", which cannot become " + wanted + ".");
    }
    LoadedModel.Declared declared = model.declared();
    String failure = null;
    for (InputLayout layout : InputLayout.candidates(rowShape, wanted, declared)) {
      try {
        model.call(layout, layout.trialRows(1));
        return layout;
      } catch (EngineException | UnsupportedOperationException e) {
        if (failure == null) {
          failure = "Given " + layout.tensorShape(1) + " it says: " + LoadedModel.reason(e);
        }
      }
    }
    if (failure == null && declared != null) {
      failure = "It declares the input " + declared.shape().toString().replace("-1", "any") + ".";
    }
    String hint = rowShape.size() > 1 ? " (see --image-size and --image-channels)" : "";
    throw new BadInputException(
        "%s does not take the data's %s%s. %s".formatted(file.name(), rows, hint, failure));
  }

  /** A traced model may have a batch of one built in, and then fails or mixes its rows. */
  private boolean takesBatches(
      InputLayout layout, List<double[]> rows, int output, boolean steady) {
    try {
      float[] together = model.call(layout, rows).get(output).values();
      for (int i = 0; i < rows.size(); i++) {
        float[] alone = model.call(layout, rows.subList(i, i + 1)).get(output).values();
        if (together.length != rows.size() * alone.length) {
          return false;
        }
        float[] part = Arrays.copyOfRange(together, i * alone.length, (i + 1) * alone.length);
        if (steady && !close(alone, part, BATCH_TOLERANCE)) {
          return false;
        }
      }
      return true;
    } catch (EngineException e) {
      return false;
    }
  }

  private List<Integer> shapeOfARow(Output output, InputLayout layout) {
    List<Integer> shape = output.shape();
    int rows = layout.rowsInCall(1);
    boolean hasAxis = !shape.isEmpty() && shape.get(0) == rows;
    if (output.values().length == 0 || (rows > 1 && !hasAxis)) {
      throw new BadInputException(
          "The output '%s' of %s has the shape %s, which is not one result for each of %s rows."
              .formatted(output.name(), file.name(), shape, rows));
    }
    List<Integer> rest = hasAxis ? shape.subList(1, shape.size()) : shape;
    return rest.isEmpty() ? List.of(1) : rest;
  }

  /** Prefers a mean to a variance, a code to a reconstruction, and a mean to a sample of it. */
  private int choose(List<Output> outputs, InputLayout layout, IntPredicate steady) {
    if (outputs.isEmpty()) {
      throw new BadInputException(file.name() + " has no output.");
    }
    int inputSize = layout.rowsInCall(1) * InputLayout.size(rowShape);
    List<String> names = names(outputs).stream().map(n -> n.toLowerCase(Locale.ROOT)).toList();
    int[] left = IntStream.range(0, outputs.size()).toArray();
    left = narrow(left, 1, i -> !SPREAD.matcher(names.get(i)).matches());
    left = narrow(left, 1, i -> outputs.get(i).values().length != inputSize);
    left = narrow(left, 1, i -> MEAN.matcher(names.get(i)).matches());
    // A single steady output beside a sample could be its variance.
    return narrow(left, 2, steady)[0];
  }

  private static int[] narrow(int[] choices, int atLeast, IntPredicate test) {
    int[] passing = Arrays.stream(choices).filter(test).toArray();
    return passing.length >= atLeast ? passing : choices;
  }

  private int find(List<Output> outputs, String wanted) {
    int named = names(outputs).indexOf(wanted);
    if (named >= 0) {
      return named;
    }
    if (wanted.matches("\\d{1,6}") && Integer.parseInt(wanted) < outputs.size()) {
      return Integer.parseInt(wanted);
    }
    throw new BadInputException(
        "%s has no output '%s'. Name one of %s, or its position from 0."
            .formatted(file.name(), wanted, names(outputs)));
  }

  private static List<String> names(List<Output> outputs) {
    return outputs.stream().map(Output::name).toList();
  }

  private static boolean close(float[] a, float[] b, double tolerance) {
    if (a.length != b.length) {
      return false;
    }
    double largest = 0;
    double gap = 0;
    for (int i = 0; i < a.length; i++) {
      if (Float.isFinite(a[i]) && Float.isFinite(b[i])) {
        largest = Math.max(largest, Math.abs(a[i]));
        gap = Math.max(gap, Math.abs(a[i] - b[i]));
      }
    }
    return gap <= tolerance * largest;
  }
}
