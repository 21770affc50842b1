package geodesic.spark.internal.jobs.evaluate;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.jobs.evaluate.Evaluation.Comparison;
import geodesic.spark.internal.jobs.evaluate.Evaluation.Score;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;

/** The scores of several methods on the same cases, and the choice among them. */
final class PairedScores {
  /** A method must lead a simpler one by this many standard errors of their difference. */
  private static final double SIGNIFICANT = 2;

  /** It must also lead by this many points, to be worth its trouble. */
  private static final double WORTHWHILE = 0.5;

  private final Map<String, double[]> methods = new LinkedHashMap<>();

  /**
   * Adds a method that is less simple than those before, with a score from 0 to 1 for each case.
   */
  void add(String method, double[] scores) {
    methods.put(method, Arrays.stream(scores).map(score -> 100 * score).toArray());
  }

  /**
   * Compares the methods.
   *
   * @param otherwise the advice if the first method is the choice
   */
  Comparison compare(String task, String title, String otherwise) {
    List<Score> scores = new ArrayList<>();
    List<Map.Entry<String, double[]>> all = List.copyOf(methods.entrySet());
    Map.Entry<String, double[]> choice = all.get(0);
    for (Map.Entry<String, double[]> method : all) {
      scores.add(
          new Score(method.getKey(), StatUtils.mean(method.getValue()), error(method.getValue())));
      double[] lead = Vectors.minus(method.getValue(), choice.getValue());
      choice =
          StatUtils.mean(lead) > Math.max(WORTHWHILE, SIGNIFICANT * error(lead)) ? method : choice;
    }
    double gain = StatUtils.mean(choice.getValue()) - scores.get(0).score();
    String advice =
        gain == 0
            ? otherwise
            : String.format(Locale.ROOT, "Use %s: it gains %.1f points.", choice.getKey(), gain);
    return new Comparison(task, title, scores, choice.getKey(), advice);
  }

  private static double error(double[] values) {
    return Math.sqrt(StatUtils.variance(values) / values.length);
  }
}
