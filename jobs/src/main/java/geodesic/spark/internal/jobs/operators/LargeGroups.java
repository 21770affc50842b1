package geodesic.spark.internal.jobs.operators;

import geodesic.calculus.Mean;
import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.operators.FrechetMeans;
import geodesic.internal.operators.LogarithmSum;
import geodesic.internal.operators.MeanSearch;
import geodesic.solver.Status;
import geodesic.spark.internal.cluster.Cached;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.operators.MeanJob.Averaged;
import geodesic.spark.internal.jobs.operators.MeanJob.Group;
import geodesic.spark.internal.jobs.operators.MeanJob.Member;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.TaskProgress;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * The means of groups that no task should hold. Each starts at the mean of a sample. Then, in two
 * or three passes over all members, the tasks add up their logarithms and the driver takes the
 * steps.
 */
record LargeGroups(
    SparkSession spark,
    Broadcast<SharedSolvers> shared,
    Map<Group, Long> sizes,
    Feedback feedback) {
  /** The mean of a group's sample; without a point, the reason. */
  private record Start(Group group, double[] point, Status status, @Nullable String message)
      implements Serializable {}

  private record Part(Group group, LogarithmSum sum) implements Serializable {}

  /** The means of the groups that have a size; other members are ignored. */
  List<Averaged> average(JavaRDD<Member> all) {

    Broadcast<Map<Group, Long>> known = Transfers.broadcast(spark.sparkContext(), sizes);
    int tasks =
        Math.min(Shuffles.MOST_PARTITIONS, shared.value().chunks(spark, count(sizes.keySet())));
    JavaRDD<Member> large = all.filter(member -> known.value().containsKey(member.group()));
    try (Cached<Member> cached =
        new Cached<>(Transfers.partitionBy(large.keyBy(Member::id), tasks).values())) {
      JavaRDD<Member> members = cached.rdd();
      FrechetMeans averaging = shared.value().calculus().averaging();
      List<Averaged> results = new ArrayList<>();
      Map<Group, MeanSearch> open = new LinkedHashMap<>();
      for (Start start : starts(members, shared, tasks)) {
        if (start.point.length > 0) {
          open.put(start.group, averaging.searchFrom(start.point));
        } else {
          String message = "in a sample, " + start.message;
          results.add(
              result(start.group, new Mean(start.status, start.point, Double.NaN, 0, message)));
        }
      }
      for (int pass = 1; !open.isEmpty(); pass++) {
        Map<Group, LogarithmSum> logarithmSums = logarithmSums(members, open, pass);
        averaging.advance(
            List.copyOf(open.values()), open.keySet().stream().map(logarithmSums::get).toList());
        open.forEach(
            (group, search) -> {
              if (search.isOver()) {
                results.add(result(group, search.result()));
              }
            });
        open.values().removeIf(MeanSearch::isOver);
      }
      return results;
    }
  }

  private Averaged result(Group group, Mean mean) {
    return new Averaged(group, count(List.of(group)), mean);
  }

  private long count(Collection<Group> groups) {
    return groups.stream().mapToLong(group -> Objects.requireNonNull(sizes.get(group))).sum();
  }

  private static List<Start> starts(
      JavaRDD<Member> members, Broadcast<SharedSolvers> shared, int tasks) {
    JavaPairRDD<Group, Sample> singles =
        members.keyBy(Member::group).mapValues(member -> new Sample().add(member));
    return Transfers.collect(
        Transfers.reduceByKey(singles, Sample::addAll, tasks)
            .values()
            .map(
                sample -> {
                  Averaged found =
                      MeanJob.average(shared.value().calculus(), List.of(sample.members())).get(0);
                  Mean mean = found.mean();
                  return new Start(found.group(), mean.point(), mean.status(), mean.message());
                }));
  }

  /** A bottom-k sample by hash, which does not depend on the order in which members arrive. */
  private static final class Sample implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int SIZE = 400;

    private final TreeMap<Long, Member> byHash = new TreeMap<>();

    Sample add(Member member) {
      long hash = Hashes.mix(member.id().hashCode(), Arrays.hashCode(member.z())) >>> 1;
      // The hash is not negative, so its complement sorts finite members before all others.
      byHash.put(Vectors.isFinite(member.z()) ? ~hash : hash, member);
      if (byHash.size() > SIZE) {
        byHash.pollLastEntry();
      }
      return this;
    }

    Sample addAll(Sample other) {
      other.byHash.values().forEach(this::add);
      return this;
    }

    List<Member> members() {
      return List.copyOf(byHash.values());
    }
  }

  private Map<Group, LogarithmSum> logarithmSums(
      JavaRDD<Member> members, Map<Group, MeanSearch> open, int pass) {
    Map<Group, double[]> places = new HashMap<>();
    open.forEach((group, search) -> places.put(group, search.trial()));
    Broadcast<Map<Group, double[]>> trials = Transfers.broadcast(spark.sparkContext(), places);
    Broadcast<SharedSolvers> calculus = shared;
    String label = "Large groups, pass " + pass;
    try (TaskProgress progress =
        TaskProgress.track(spark, feedback.progress(label, "points", count(open.keySet())))) {
      LongAccumulator done = progress.counter();
      JavaPairRDD<Group, LogarithmSum> sums =
          members
              .filter(member -> trials.value().containsKey(member.group()))
              .mapPartitions(part -> sum(part, trials.value(), calculus.value(), done))
              .keyBy(Part::group)
              .mapValues(Part::sum);
      return Transfers.collectAsMap(Transfers.reduceByKey(sums, LogarithmSum::plus, 1));
    } finally {
      trials.unpersist(false);
    }
  }

  /** One task's sums of logarithms, a batch of members at a time. */
  private static Iterator<Part> sum(
      Iterator<Member> members,
      Map<Group, double[]> trials,
      SharedSolvers calculus,
      LongAccumulator done) {
    FrechetMeans averaging = calculus.calculus().averaging();
    int size = Batches.size(calculus.numbersPerPath());
    Map<Group, LogarithmSum> sums = new HashMap<>();
    while (members.hasNext()) {
      Map<Group, List<Member>> batch = new LinkedHashMap<>();
      for (int n = 0; n < size && members.hasNext(); n++) {
        Member member = members.next();
        batch.computeIfAbsent(member.group(), group -> new ArrayList<>()).add(member);
        done.add(1L);
      }
      Iterator<LogarithmSum> logarithmSums =
          averaging
              .logarithmSums(
                  batch.keySet().stream().map(trials::get).toArray(double[][]::new),
                  batch.values().stream().map(MeanJob::coordinates).toList())
              .iterator();
      batch.keySet().forEach(group -> sums.merge(group, logarithmSums.next(), LogarithmSum::plus));
    }
    return sums.entrySet().stream().map(sum -> new Part(sum.getKey(), sum.getValue())).iterator();
  }
}
