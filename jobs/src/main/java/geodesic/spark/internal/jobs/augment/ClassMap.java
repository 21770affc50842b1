package geodesic.spark.internal.jobs.augment;

import geodesic.BadInputException;
import geodesic.internal.embedding.SampleVectors;
import geodesic.internal.embedding.Surroundings;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.labels.ClassEvidence;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.spark.internal.jobs.table.PointSet;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Classifies points on the data by the labelled ones. The tasks of a JVM share one instance. */
final class ClassMap {
  private final GraphRouter locator;
  private final NeighbourGraph graph;
  private final @Nullable SampleVectors vectors;

  /**
   * The labelled points that are on the data: their indexes among all points, and their classes.
   */
  private final int[] indexes;

  private final int[] classes;
  private final Surroundings[] sites;
  private final NearestLabel byLine;
  private @Nullable ClassEvidence evidence;

  /**
   * Locates the labelled points.
   *
   * @param vectors those of the model; null if only {@link #byStraightLine} is asked
   * @param classOf the class of each of the labelled points in turn
   */
  ClassMap(
      ManifoldModel model,
      @Nullable SampleVectors vectors,
      PointSet points,
      int[] labelled,
      int[] classOf) {
    this.vectors = vectors;
    locator = model.routers().under(Metric.euclidean());
    graph = Objects.requireNonNull(model.contents().samples()).graph();
    Endpoint[] all = locator.recall(points.at(labelled));
    int[] usable = IntStream.range(0, all.length).filter(n -> all[n].fault() == null).toArray();
    if (usable.length == 0) {
      throw new BadInputException(
          "No labelled point is near the model's data. Do the points belong to this model?");
    }
    indexes = Arrays.stream(usable).map(n -> labelled[n]).toArray();
    classes = Arrays.stream(usable).map(n -> classOf[n]).toArray();
    sites =
        Arrays.stream(usable)
            .mapToObj(n -> Objects.requireNonNull(Surroundings.of(all[n], graph)))
            .toArray(Surroundings[]::new);
    byLine = new NearestLabel(sites, classes);
  }

  /**
   * What the labelled points say of a point.
   *
   * @param owner the index among all points of the nearest labelled one of its class
   * @param label that class
   * @param agrees whether the nearest by a straight line has that class too
   */
  record Membership(int owner, int label, double confidence, boolean agrees) {}

  /** The membership of each point; null where it is off the data, or has no class. */
  List<@Nullable Membership> byEvidence(double[][] points) {
    ClassEvidence known = evidence();
    return Arrays.stream(locator.recall(points))
        .<@Nullable Membership>map(end -> membership(known, end))
        .toList();
  }

  private @Nullable Membership membership(ClassEvidence known, Endpoint end) {
    Surroundings point = end.fault() == null ? Surroundings.of(end, graph) : null;
    ClassEvidence.Verdict verdict = point == null ? null : known.of(point);
    if (verdict == null) {
      return null;
    }
    int label = classes[verdict.site()];
    return new Membership(
        indexes[verdict.site()], label, verdict.confidence(), byLine.of(end.position()) == label);
  }

  /** The class of the labelled point that is nearest to a point. */
  int byStraightLine(double[] point) {
    return byLine.of(locator.normalisation().normalise(new double[][] {point})[0]);
  }

  LabelCheck check() {
    return LabelCheck.of(graph, Objects.requireNonNull(vectors), sites, classes);
  }

  private synchronized ClassEvidence evidence() {
    if (evidence == null) {
      evidence = new ClassEvidence(graph, Objects.requireNonNull(vectors), sites, classes);
    }
    return evidence;
  }
}
