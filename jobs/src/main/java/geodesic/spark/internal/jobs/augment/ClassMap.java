package geodesic.spark.internal.jobs.augment;

import geodesic.BadInputException;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.solve.ClassRegions;
import geodesic.internal.solve.ClassRegions.Owner;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.spark.internal.jobs.table.PointSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which class each place on the data belongs to, by the labelled points. One serves a whole JVM.
 */
final class ClassMap {
  private final GraphRouter locator;
  private final InvertedIndex data;

  /** The labelled points that are on the data: their places among all points, and their classes. */
  private final int[] places;

  private final int[] classes;
  private final Endpoint[] sites;
  private final NearestLabel byLine;
  private @Nullable ClassRegions regions;

  /**
   * Locates the labelled points.
   *
   * @param metric diffusion, or else any if only {@link #byStraightLine} is asked
   * @param classOf the class of each of the labelled points in turn
   */
  ClassMap(ManifoldModel model, Metric metric, PointSet points, int[] labelled, int[] classOf) {
    locator = model.routers().under(metric);
    data = Objects.requireNonNull(model.contents().samples()).graph().index();
    Endpoint[] all = locate(points.at(labelled));
    int[] usable = IntStream.range(0, all.length).filter(n -> all[n].fault() == null).toArray();
    if (usable.length == 0) {
      throw new BadInputException(
          "No labelled point is near the model's data. Do the points belong to this model?");
    }
    places = Arrays.stream(usable).map(n -> labelled[n]).toArray();
    classes = Arrays.stream(usable).map(n -> classOf[n]).toArray();
    sites = Arrays.stream(usable).mapToObj(n -> all[n]).toArray(Endpoint[]::new);
    byLine = new NearestLabel(sites, classes);
  }

  /**
   * What the labelled points say of a point.
   *
   * @param owner the place among all points of the labelled one that is nearest under diffusion
   * @param label its class
   * @param agrees whether the nearest by a straight line has that class too
   */
  record Membership(int owner, int label, double confidence, boolean agrees) {}

  /** The membership of each point; null where no labelled point is joined to it. */
  List<@Nullable Membership> byDiffusion(double[][] points) {
    ClassRegions known = regions();
    List<@Nullable Membership> found = new ArrayList<>();
    for (Endpoint end : locate(points)) {
      Owner owner = known.of(end);
      found.add(
          owner == null
              ? null
              : new Membership(
                  places[owner.site()],
                  classes[owner.site()],
                  owner.confidence(),
                  byLine.of(end.position(), Set.of()) == classes[owner.site()]));
    }
    return found;
  }

  /** The class of the labelled point that is nearest to a point. */
  int byStraightLine(double[] point) {
    return byLine.of(locator.normalisation().normalise(new double[][] {point})[0], Set.of());
  }

  LabelCheck check() {
    return LabelCheck.of(locator, data, sites, classes);
  }

  private Endpoint[] locate(double[][] points) {
    return locator.recall(points);
  }

  private synchronized ClassRegions regions() {
    if (regions == null) {
      regions = new ClassRegions(locator, sites, classes);
    }
    return regions;
  }
}
