package geodesic.spark.internal.jobs.evaluate;

import geodesic.BadInputException;
import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.FloatNormalisation;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.jobs.augment.AugmentOptions;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import geodesic.spark.internal.jobs.augment.Quotas;
import geodesic.spark.internal.jobs.augment.Sampler;
import geodesic.spark.internal.jobs.evaluate.Evaluation.Comparison;
import geodesic.spark.internal.jobs.table.PointSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scores kinds of augmentation by the balanced accuracy of a nearest-neighbour classifier. Each
 * trial holds back another fifth of every class, and tests on that.
 */
final class AugmentationScores {
  private static final int TRIALS = 5;
  private static final int SAMPLES = 1000;
  private static final int SAMPLES_TOGETHER = 250;

  /** Classes whose sizes differ by more than this factor are unbalanced. */
  private static final double UNBALANCED = 2;

  private final LabelledSample sample;
  private final ManifoldModel model;
  private final GeodesicSolver solver;
  private final long seed;
  private final FloatNormalisation normalisation;
  private final float[][] positions;
  private final int[][] members;

  /** Points with their classes. */
  private record Examples(List<float[]> points, List<Integer> classes) {
    Examples() {
      this(new ArrayList<>(), new ArrayList<>());
    }

    void add(float[] point, int label) {
      points.add(point);
      classes.add(label);
    }
  }

  /**
   * One split: the points that keep their labels, those that may be used without, and the tested.
   */
  private record Split(int trial, int[] known, int[] pool, int[] tested) {}

  AugmentationScores(LabelledSample sample, ManifoldModel model, long seed) {
    this.sample = sample;
    this.model = model;
    this.seed = seed;
    solver = new GeodesicSolver(model, Metric.euclidean(), SolverOptions.defaults().withoutNodes());
    normalisation = new FloatNormalisation(model.contents().normalisation());
    positions = normalisation.normalise(sample.points());
    members = sample.members();
  }

  /** With few labels, and with all of them if that is more. */
  List<Comparison> comparisons() {
    IntSummaryStatistics sizes =
        Arrays.stream(members).mapToInt(places -> places.length).summaryStatistics();
    List<Comparison> comparisons = new ArrayList<>();
    if (sizes.getMax() > 2 * DistanceScores.FEW) {
      comparisons.add(
          compare(
              "few_labels",
              "only " + DistanceScores.FEW + " labels a class",
              DistanceScores.FEW,
              false));
    }
    comparisons.add(
        compare(
            "all_labels",
            "the labels that you have",
            Integer.MAX_VALUE,
            sizes.getMax() > UNBALANCED * sizes.getMin()));
    return comparisons;
  }

  private Comparison compare(String task, String labels, int each, boolean balance) {
    List<Split> splits = IntStream.range(0, TRIALS).mapToObj(trial -> split(trial, each)).toList();
    String flag = balance ? " --balance" : "";
    Map<String, Function<Split, Examples>> kinds = new LinkedHashMap<>();
    kinds.put("no augmentation", split -> new Examples());
    kinds.put("straight lines within classes", split -> straight(split, balance));
    kinds.put("--between class" + flag, split -> geodesic(split, Between.CLASS, balance));
    if (splits.get(0).pool.length > 0) {
      kinds.put(
          "--between unlabelled" + flag, split -> geodesic(split, Between.UNLABELLED, balance));
    }
    PairedScores scores = new PairedScores();
    kinds.forEach(
        (kind, maker) -> {
          double[] right = new double[sample.labelled()];
          splits.parallelStream().forEach(split -> test(split, maker.apply(split), right));
          scores.add(kind, balanced(right));
        });
    return scores.compare(
        task,
        "Augmenting for a nearest-neighbour classifier, with " + labels + " (balanced accuracy)",
        "Do not augment: no kind clearly helps.");
  }

  /** Weighs each case so that the mean counts all classes alike, about the mean of all cases. */
  private double[] balanced(double[] right) {
    double[] recalls =
        Arrays.stream(members)
            .mapToDouble(
                places -> Arrays.stream(places).mapToDouble(i -> right[i]).average().orElseThrow())
            .toArray();
    double mean = Arrays.stream(recalls).average().orElseThrow();
    double[] weighed = new double[right.length];
    for (int i = 0; i < right.length; i++) {
      int c = sample.classes()[i];
      weighed[i] =
          mean + (right[i] - recalls[c]) * right.length / members.length / members[c].length;
    }
    return weighed;
  }

  private Split split(int trial, int each) {
    int[][] learned = new int[members.length][];
    IntStream.Builder tested = IntStream.builder();
    for (int c = 0; c < members.length; c++) {
      int[] places = members[c];
      int shift = c;
      IntStream.range(0, places.length)
          .filter(n -> (n + shift) % TRIALS == trial)
          .forEach(n -> tested.add(places[n]));
      learned[c] =
          IntStream.range(0, places.length)
              .filter(n -> (n + shift) % TRIALS != trial)
              .map(n -> places[n])
              .toArray();
    }
    int[] known = LabelledSample.few(learned, each, new SplittableRandom(Hashes.mix(seed, trial)));
    int[] test = tested.build().toArray();
    BitSet pool = new BitSet();
    pool.set(0, positions.length);
    IntStream.concat(Arrays.stream(known), Arrays.stream(test)).forEach(pool::clear);
    return new Split(trial, known, pool.stream().toArray(), test);
  }

  private Examples straight(Split split, boolean balance) {
    Map<Integer, List<Integer>> byClass =
        Arrays.stream(split.known)
            .boxed()
            .collect(
                Collectors.groupingBy(i -> sample.classes()[i], TreeMap::new, Collectors.toList()));
    List<List<Integer>> classes = List.copyOf(byClass.values());
    Quotas quotas = new Quotas(classes.stream().mapToInt(List::size).toArray(), SAMPLES, balance);
    SplittableRandom random = new SplittableRandom(Hashes.mix(seed, split.trial));
    Examples made = new Examples();
    for (int n = 0; n < SAMPLES; n++) {
      List<Integer> places = classes.get(quotas.classOf(n));
      int first = random.nextInt(places.size());
      int second = (first + 1 + random.nextInt(Math.max(1, places.size() - 1))) % places.size();
      made.add(
          position(
              Vectors.between(
                  sample.points()[places.get(first)],
                  sample.points()[places.get(second)],
                  random.nextDouble())),
          sample.classes()[places.get(first)]);
    }
    return made;
  }

  /** The samples of {@code augment}, or none where that would refuse the split. */
  private Examples geodesic(Split split, Between between, boolean balance) {
    int[] places =
        IntStream.concat(Arrays.stream(split.known), Arrays.stream(split.pool)).toArray();
    @Nullable Object[] labels = new Object[places.length];
    for (int n = 0; n < split.known.length; n++) {
      labels[n] = (long) sample.classes()[places[n]];
    }
    PointSet points =
        new PointSet(
            Arrays.stream(places).boxed().toArray(),
            Arrays.stream(places).mapToObj(i -> sample.points()[i]).toArray(double[][]::new),
            labels);
    AugmentOptions options =
        new AugmentOptions(
            SAMPLES,
            "label",
            between,
            1,
            AugmentOptions.usualShares(between),
            0,
            balance,
            Hashes.mix(seed, split.trial));
    Examples made = new Examples();
    try {
      Sampler sampler = Sampler.of(points, options, model, solver);
      for (int first = 0; first < SAMPLES; first += SAMPLES_TOGETHER) {
        sampler
            .samples(first, first + SAMPLES_TOGETHER)
            .forEach(one -> made.add(position(one.z()), sample.classes()[places[one.labelled()]]));
      }
      return made;
    } catch (BadInputException noPairGivesASample) {
      return new Examples();
    }
  }

  private float[] position(double[] point) {
    return normalisation.normalise(new double[][] {point})[0];
  }

  private void test(Split split, Examples examples, double[] right) {
    Arrays.stream(split.known).forEach(i -> examples.add(positions[i], sample.classes()[i]));
    for (int i : split.tested) {
      Nearest nearest = new Nearest(1);
      for (int n = 0; n < examples.points.size(); n++) {
        nearest.offer(n, Floats.squaredDistance(positions[i], examples.points.get(n)));
      }
      right[i] =
          nearest.size() > 0 && examples.classes.get(nearest.point(0)) == sample.classes()[i]
              ? 1
              : 0;
    }
  }
}
