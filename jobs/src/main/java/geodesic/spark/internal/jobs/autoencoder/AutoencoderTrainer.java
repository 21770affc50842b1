package geodesic.spark.internal.jobs.autoencoder;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Activation;
import geodesic.spark.internal.autoencoder.LatentSample;
import geodesic.spark.internal.djl.DjlInternals;
import geodesic.spark.internal.training.Descent;
import geodesic.spark.internal.training.LayerState;
import geodesic.spark.internal.training.Rounds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * One worker's descent on an autoencoder's loss. PyTorch differentiates the two networks. What lies
 * between and after them is small, and is differentiated by hand in double precision.
 */
record AutoencoderTrainer(AutoencoderPlan plan, RandomGenerator random) {

  /** The optimiser finds its principal axes anew after so many steps. */
  private static final int STEPS_PER_ROTATION = 100;

  /** The state after a worker's turn, or nothing if its shard is empty. */
  static Optional<List<LayerState>> train(
      AutoencoderPlan plan, AutoencoderShard shard, List<LayerState> start, Rounds.Turn turn) {
    if (shard.rows().length == 0) {
      return Optional.empty();
    }
    AutoencoderTrainer learner = new AutoencoderTrainer(plan, turn.random());
    int pairCount = shard.pairs().length == 0 ? 0 : plan.pairsPerStep();
    Supplier<float[]> rows = turn.walk(shard.rows(), plan.batch());
    Supplier<MeasuredPair> pairs = turn.walk(shard.pairs(), pairCount);
    Descent descent =
        new Descent(
            (parameters, step, scope) ->
                learner.backward(
                    parameters, take(rows, plan.batch()), take(pairs, pairCount), step, scope),
            step -> plan.peakRate() * Descent.oneCycle(step, plan.steps()),
            STEPS_PER_ROTATION);
    return Optional.of(descent.train(start, turn.first(), turn.end()));
  }

  private static <T> List<T> take(Supplier<T> items, int count) {
    return Stream.generate(items).limit(count).toList();
  }

  /** Returns a batch's loss, and leaves its gradient in the parameters. */
  double backward(
      List<NDList> parameters,
      List<float[]> rows,
      List<MeasuredPair> pairs,
      int step,
      NDManager scope) {
    List<float[]> inputs = new ArrayList<>(rows);
    pairs.forEach(pair -> inputs.addAll(pair.rows()));
    int half = parameters.size() / 2;
    NDArray batch = matrix(inputs, scope).muli(plan.inputGain());
    NDArray encoded = Descent.forward(parameters.subList(0, half), Activation.ELU, batch);
    double[][] outputs = rows(encoded);
    LatentSample[] draws = new LatentSample[rows.size()];
    Arrays.setAll(draws, i -> LatentSample.of(plan.kind(), outputs[i], random));

    NDArray codes =
        matrix(Arrays.stream(draws).map(LatentSample::code).toArray(double[][]::new), scope);
    codes.setRequiresGradient(true);
    double loss = decode(parameters.subList(half, 2 * half), codes, rows, scope);
    double[][] byCode = rows(codes.getGradient());

    double[][] slopes = new double[outputs.length][];
    double weight = plan.klWeight() * plan.rampUp(step) / draws.length;
    for (int i = 0; i < draws.length; i++) {
      loss += weight * draws[i].divergence();
      slopes[i] = draws[i].backward().slope(byCode[i], weight);
    }
    IsometryLoss isometry = plan.isometry();
    if (isometry != null) {
      loss += distortion(isometry, pairs, outputs, slopes, step);
    }
    DjlInternals.backward(encoded, matrix(slopes, scope));
    return loss;
  }

  private double decode(List<NDList> decoder, NDArray codes, List<float[]> rows, NDManager scope) {
    NDArray decoded = Descent.forward(decoder, Activation.ELU, codes);
    double[][] outputs = rows(decoded);
    double[][] slopes = Vectors.zeros(outputs.length, outputs[0].length);
    ReconstructionLoss reconstruction =
        new ReconstructionLoss(plan.form(), plan.kind().isVariational());
    double loss = 0;
    for (int i = 0; i < outputs.length; i++) {
      loss += reconstruction.loss(outputs[i], rows.get(i), slopes[i]) / outputs.length;
      Vectors.scale(slopes[i], 1.0 / outputs.length);
    }
    DjlInternals.backward(decoded, matrix(slopes, scope));
    return loss;
  }

  /** The pairs' loss, weighed against the share of the variance that the reconstruction misses. */
  private double distortion(
      IsometryLoss isometry,
      List<MeasuredPair> pairs,
      double[][] codes,
      double[][] slopes,
      int step) {
    double weight = plan.rampUp(step) * isometry.weight() * plan.form().size() / 2 / pairs.size();
    double loss = 0;
    int at = plan.batch();
    for (MeasuredPair pair : pairs) {
      double[][] own = new double[pair.rows().size()][];
      double[][] ends = Arrays.copyOfRange(codes, at, at + own.length);
      loss += weight * isometry.loss(ends, pair.distance(), own);
      for (double[] slope : own) {
        Vectors.scale(slope, weight);
        slopes[at++] = slope;
      }
    }
    return loss;
  }

  private static NDArray matrix(List<float[]> rows, NDManager scope) {
    int size = rows.get(0).length;
    float[] flat = new float[rows.size() * size];
    for (int i = 0; i < rows.size(); i++) {
      System.arraycopy(rows.get(i), 0, flat, i * size, size);
    }
    return scope.create(flat, new Shape(rows.size(), size));
  }

  private static NDArray matrix(double[][] rows, NDManager scope) {
    return matrix(Arrays.stream(rows).map(FloatRows::narrow).toList(), scope);
  }

  private static double[][] rows(NDArray matrix) {
    float[] flat = matrix.toFloatArray();
    double[][] rows = new double[Math.toIntExact(matrix.getShape().head())][];
    int size = flat.length / rows.length;
    Arrays.setAll(rows, i -> FloatRows.widen(Arrays.copyOfRange(flat, i * size, (i + 1) * size)));
    return rows;
  }
}
