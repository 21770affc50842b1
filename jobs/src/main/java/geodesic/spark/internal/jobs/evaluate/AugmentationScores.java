package geodesic.spark.internal.jobs.evaluate;

import geodesic.BadInputException;
import geodesic.internal.labels.LogisticRegression;
import geodesic.internal.linalg.Hashes;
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
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scores kinds of augmentation by the balanced accuracy of a nearest-neighbour classifier, and of
 * logistic regression. Each trial holds back another fold, and tests on that.
 */
final class AugmentationScores {
  private static final int SAMPLES = 1000;
  private static final int SAMPLES_TOGETHER = 250;

  /** SMOTE draws a point's partner among so many nearest of its class. */
  private static final int SMOTE_NEIGHBOURS = 5;

  /** Classes whose sizes differ by more than this factor are unbalanced. */
  private static final double UNBALANCED = 2;

  private final LabelledSample sample;
  private final SampleOnGraph onGraph;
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
   * One fold of the cross-validation, as indexes into the sample.
   *
   * @param known the points that keep their labels
   * @param pool the points that may be used without their labels
   */
  private record Split(int trial, int[] known, int[] pool, int[] tested) {}

  /** For each labelled point and each classifier, 1 if it got its own class and else 0. */
  private record Outcomes(double[] nearest, double[] logistic) {}

  AugmentationScores(LabelledSample sample, SampleOnGraph onGraph, ManifoldModel model, long seed) {
    this.onGraph = onGraph;
    this.sample = sample;
    this.model = model;
    this.seed = seed;
    solver = new GeodesicSolver(model, Metric.euclidean(), SolverOptions.defaults().withoutNodes());
    normalisation = new FloatNormalisation(model.contents().normalisation());
    positions = onGraph.positions;
    members = sample.members();
  }

  /**
   * The comparisons with all the labels, and before them those with only a few, if the classes are
   * large enough.
   */
  List<Comparison> comparisons() {
    IntSummaryStatistics sizes =
        Arrays.stream(members).mapToInt(indexes -> indexes.length).summaryStatistics();
    List<Comparison> comparisons = new ArrayList<>();
    if (sizes.getMax() > 2 * FewLabelDraws.FEW) {
      comparisons.addAll(
          compare(
              "few_labels",
              "only " + FewLabelDraws.FEW + " labels a class",
              FewLabelDraws.FEW,
              false));
    }
    comparisons.addAll(
        compare(
            "all_labels",
            "the labels that you have",
            Integer.MAX_VALUE,
            sizes.getMax() > UNBALANCED * sizes.getMin()));
    return comparisons;
  }

  /** One comparison for each classifier. */
  private List<Comparison> compare(String task, String labels, int each, boolean balance) {
    List<Split> splits =
        IntStream.range(0, LabelledSample.FOLDS).mapToObj(trial -> split(trial, each)).toList();
    boolean hasPool = splits.get(0).pool.length > 0;
    String flag = balance ? " --balance" : "";
    Map<String, Function<Split, Examples>> rivals = new LinkedHashMap<>();
    Map<String, Function<Split, Examples>> ours = new LinkedHashMap<>();
    rivals.put("no augmentation", split -> new Examples());
    rivals.put(
        "straight lines within classes", split -> straight(split, balance, Integer.MAX_VALUE));
    if (each > SMOTE_NEIGHBOURS + 1) {
      rivals.put("SMOTE", split -> straight(split, balance, SMOTE_NEIGHBOURS));
    }
    ours.put("--between class" + flag, split -> geodesic(split, Between.CLASS, balance));
    if (hasPool) {
      rivals.put("label spreading", this::spread);
      ours.put(
          "--between unlabelled" + flag, split -> geodesic(split, Between.UNLABELLED, balance));
    }
    PairedScores nearest = new PairedScores();
    PairedScores logistic = new PairedScores();
    rivals.forEach(
        (kind, maker) -> {
          Outcomes outcomes = test(splits, maker);
          nearest.addRival(kind, balanced(outcomes.nearest));
          logistic.addRival(kind, balanced(outcomes.logistic));
        });
    ours.forEach(
        (kind, maker) -> {
          Outcomes outcomes = test(splits, maker);
          nearest.addOurs(kind, balanced(outcomes.nearest));
          logistic.addOurs(kind, balanced(outcomes.logistic));
        });
    String title = "Augmenting for %s, with %s (balanced accuracy)";
    String otherwise = "Do not augment: no kind clearly helps.";
    return List.of(
        nearest.compare(task, title.formatted("a nearest-neighbour classifier", labels), otherwise),
        logistic.compare(
            task + "_logistic", title.formatted("logistic regression", labels), otherwise));
  }

  /**
   * Turns outcomes of 0 and 1 into scores whose mean is the balanced accuracy. Each case deviates
   * from that mean as it does from its class's recall, weighted by the inverse class size, so that
   * the scores also give the standard error.
   */
  private double[] balanced(double[] right) {
    double[] recalls =
        Arrays.stream(members)
            .mapToDouble(
                indexes ->
                    Arrays.stream(indexes).mapToDouble(i -> right[i]).average().orElseThrow())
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
    int[] folds = sample.folds();
    int[] known = sample.few(trial, each, new SplittableRandom(Hashes.mix(seed, trial)));
    int[] test = IntStream.range(0, folds.length).filter(i -> folds[i] == trial).toArray();
    BitSet pool = new BitSet();
    pool.set(0, positions.length);
    IntStream.concat(Arrays.stream(known), Arrays.stream(test)).forEach(pool::clear);
    return new Split(trial, known, pool.stream().toArray(), test);
  }

  /** Samples on lines from a point to one of so many nearest others of its class. */
  private Examples straight(Split split, boolean balance, int neighbours) {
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
      List<Integer> indexes = classes.get(quotas.classOf(n));
      int first = indexes.get(random.nextInt(indexes.size()));
      int[] partners = partners(first, indexes, neighbours);
      int second = partners.length == 0 ? first : partners[random.nextInt(partners.length)];
      float share = random.nextFloat();
      float[] between = new float[positions[first].length];
      Floats.combine(between, 1 - share, positions[first], share, positions[second]);
      made.add(between, sample.classes()[first]);
    }
    return made;
  }

  private int[] partners(int point, List<Integer> indexes, int neighbours) {
    IntStream others = indexes.stream().mapToInt(i -> i).filter(i -> i != point);
    if (neighbours >= indexes.size()) {
      return others.toArray();
    }
    Nearest nearest = new Nearest(neighbours);
    others.forEach(i -> nearest.offer(i, Floats.squaredDistance(positions[point], positions[i])));
    return nearest.points();
  }

  /** Points of the pool, which is in random order, with the classes of label spreading. */
  private Examples spread(Split split) {
    IntUnaryOperator classOf = onGraph.spreadFrom(split.known);
    Examples made = new Examples();
    for (int n = 0; n < split.pool.length && made.points.size() < SAMPLES; n++) {
      int label = classOf.applyAsInt(split.pool[n]);
      if (label >= 0) {
        made.add(positions[split.pool[n]], label);
      }
    }
    return made;
  }

  /** The samples of {@code augment}, or none where that would refuse the split. */
  private Examples geodesic(Split split, Between between, boolean balance) {
    int[] indexes =
        IntStream.concat(Arrays.stream(split.known), Arrays.stream(split.pool)).toArray();
    @Nullable Object[] labels = new Object[indexes.length];
    for (int n = 0; n < split.known.length; n++) {
      labels[n] = (long) sample.classes()[indexes[n]];
    }
    PointSet points =
        new PointSet(
            Arrays.stream(indexes).boxed().toArray(),
            Arrays.stream(indexes).mapToObj(i -> sample.points()[i]).toArray(double[][]::new),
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
      Sampler sampler = Sampler.of(points, options, model, onGraph.table, solver);
      for (int first = 0; first < SAMPLES; first += SAMPLES_TOGETHER) {
        sampler
            .samples(first, first + SAMPLES_TOGETHER)
            .forEach(one -> made.add(position(one.z()), sample.classes()[indexes[one.labelled()]]));
      }
      return made;
    } catch (BadInputException noPairGivesASample) {
      return new Examples();
    }
  }

  private float[] position(double[] point) {
    return normalisation.normalise(new double[][] {point})[0];
  }

  private Outcomes test(List<Split> splits, Function<Split, Examples> maker) {
    Outcomes outcomes = new Outcomes(new double[sample.labelled()], new double[sample.labelled()]);
    splits.parallelStream().forEach(split -> test(split, maker.apply(split), outcomes));
    return outcomes;
  }

  private void test(Split split, Examples examples, Outcomes outcomes) {
    Arrays.stream(split.known).forEach(i -> examples.add(positions[i], sample.classes()[i]));
    LogisticRegression regression =
        new LogisticRegression(
            examples.points.toArray(float[][]::new),
            examples.classes.stream().mapToInt(label -> label).toArray());
    for (int i : split.tested) {
      Nearest nearest = new Nearest(1);
      for (int n = 0; n < examples.points.size(); n++) {
        nearest.offer(n, Floats.squaredDistance(positions[i], examples.points.get(n)));
      }
      outcomes.logistic[i] = regression.predict(positions[i]) == sample.classes()[i] ? 1 : 0;
      boolean nearestIsRight =
          nearest.size() > 0 && examples.classes.get(nearest.point(0)) == sample.classes()[i];
      outcomes.nearest[i] = nearestIsRight ? 1 : 0;
    }
  }
}
