package geodesic.spark.internal.jobs.evaluate;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.jobs.evaluate.Evaluation.Comparison;
import geodesic.spark.internal.jobs.evaluate.Evaluation.Score;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** The scores of several methods on the same cases, and the choice among them. */
final class PairedScores {
  /** A method must lead a simpler one by this many standard errors of their difference. */
  private static final double SIGNIFICANT = 2;

  /** It must also lead by this many percentage points, to be worth its trouble. */
  private static final double WORTHWHILE = 0.5;

  private final List<Method> rivals = new ArrayList<>();
  private final List<Method> ours = new ArrayList<>();

  private record Method(String name, double[] percents) {
    static Method of(String name, double[] scores) {
      return new Method(name, Arrays.stream(scores).map(score -> 100 * score).toArray());
    }

    double mean() {
      return StatUtils.mean(percents);
    }

    boolean clearlyLeads(Method other) {
      double[] lead = Vectors.minus(percents, other.percents);
      return StatUtils.mean(lead) > Math.max(WORTHWHILE, SIGNIFICANT * error(lead));
    }
  }

  /**
   * Adds a method that needs no geodesics, with a score from 0 to 1 for each case. Add the simplest
   * first, since a later one must clearly lead to be chosen.
   */
  void addRival(String method, double[] scores) {
    rivals.add(Method.of(method, scores));
  }

  /** The same for a method of ours. It is chosen only if it clearly leads every rival. */
  void addOurs(String method, double[] scores) {
    ours.add(Method.of(method, scores));
  }

  /**
   * Compares the methods.
   *
   * @param otherwise the advice if the first rival is the choice
   */
  Comparison compare(String task, String title, String otherwise) {
    Method plainest = rivals.get(0);
    Method choice = plainest;
    for (Method method : rivals) {
      if (method.clearlyLeads(choice)) {
        choice = method;
      }
    }
    Method rival = choice;
    for (Method method : ours) {
      if (method.clearlyLeads(choice) && rivals.stream().allMatch(method::clearlyLeads)) {
        choice = method;
      }
    }
    String advice = otherwise;
    if (!choice.equals(plainest)) {
      advice = "Use %s: it gains %s".formatted(choice.name, lead(choice, plainest));
      if (choice.equals(rival)) {
        advice += ", and no method of geodesic is clearly ahead";
      } else if (!rival.equals(plainest)) {
        advice += ", and %s over %s".formatted(lead(choice, rival), rival.name);
      }
      advice += ".";
    }
    List<Score> scores =
        Stream.concat(rivals.stream(), ours.stream())
            .map(method -> new Score(method.name, method.mean(), error(method.percents)))
            .toList();
    return new Comparison(task, title, scores, choice.name, advice);
  }

  private static String lead(Method method, Method other) {
    return String.format(Locale.ROOT, "%.1f points", method.mean() - other.mean());
  }

  private static double error(double[] values) {
    return Math.sqrt(StatUtils.variance(values) / values.length);
  }
}
