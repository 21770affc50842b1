package geodesic.spark.internal.jobs.distances;

import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.graph.RouteLengths;
import geodesic.internal.graph.RouteLengths.Anchor;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.table.PointSet;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Estimates distances by routes over the landmark graph, whose links have been solved as geodesics.
 * Broadcast it, so that each executor anchors a point to its landmarks only once.
 */
final class Estimates implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int BLOCK = 128;

  /**
   * If this many pairs in a row share a source, its distances to all landmarks are computed once.
   */
  private static final int LONG_RUN = 64;

  private static final Distance APART =
      new Distance(Status.UNREACHABLE, Double.NaN, "the ends lie in separate pieces of the data");

  private final double[] linkLengths;
  private transient @Nullable Survey survey;

  /** A point's anchor, or else why it has none. */
  private record Site(@Nullable Anchor anchor, Distance self) {}

  private record Survey(ModelContents contents, RouteLengths routes, int[] pieces) {}

  /**
   * The sites of a block's points, in runs of {@link #BLOCK} that are anchored when first needed.
   */
  private record Sites(Map<Integer, Site[]> runs) {
    static Map<Integer, Site[]> of(PointBlock block) {
      return block.derived(Sites.class, () -> new Sites(new ConcurrentHashMap<>())).runs;
    }
  }

  /** Takes a length for each of {@link #links}; NaN for one that is not to be used. */
  Estimates(double[] linkLengths) {
    this.linkLengths = linkLengths;
  }

  /** The links that have to be solved. A bridge has no length unless gaps are to be bridged. */
  static List<Edge> links(ModelContents contents) {
    return Stream.concat(contents.graph().edges().stream(), contents.graph().bridges().stream())
        .toList();
  }

  private synchronized Survey survey(TablePoints table) {
    if (survey == null) {
      ModelContents contents = table.solver.geometry().model().contents();
      List<Edge> links = links(contents);
      List<Edge> solved =
          IntStream.range(0, links.size())
              .filter(n -> Double.isFinite(linkLengths[n]))
              .mapToObj(
                  n -> new Edge(links.get(n).from(), links.get(n).to(), (float) linkLengths[n]))
              .toList();

      survey =
          new Survey(
              contents,
              new RouteLengths(
                  contents.graph().points(), solved, contents.calibration().dimension()),
              contents.graph().pieces());
    }
    return survey;
  }

  /** The estimates for one task. */
  PairDistances distances(TablePoints table, Correction correction) {
    return new LowerBoundSearch(table, new Estimating(table, survey(table), correction)::measure);
  }

  private static final class Estimating {
    private final TablePoints table;
    private final Survey survey;
    private final Correction correction;
    private final Map<Integer, Site[]> sourceSites;
    private final Map<Integer, Site[]> targetSites;
    private final boolean isEuclidean;
    private final double spacing;
    private int lastSource = -1;
    private ToDoubleFunction<Anchor> fromLast = anchor -> Double.NaN;

    Estimating(TablePoints table, Survey survey, Correction correction) {
      this.table = table;
      this.survey = survey;
      this.correction = correction;
      sourceSites = Sites.of(table.sourceBlock);
      targetSites = Sites.of(table.targetBlock);
      isEuclidean = table.isEuclidean();
      spacing = survey.contents.graph().spacing() * survey.contents.normalisation().scale();
    }

    List<Distance> measure(int[] sources, int[] targets) {
      List<Distance> measures = new ArrayList<>(sources.length);
      for (int i = 0; i < sources.length; i++) {
        Site from = site(table.sources, sourceSites, sources[i]);
        Site to = site(table.targets, targetSites, targets[i]);
        Anchor start = from.anchor;
        Anchor end = to.anchor;
        if (start == null || end == null) {
          measures.add(start == null ? from.self : asTarget(to.self));
          continue;
        }
        boolean startsLongRun =
            i + LONG_RUN < sources.length && sources[i + LONG_RUN] == sources[i];
        if (sources[i] != lastSource && startsLongRun) {
          lastSource = sources[i];
          fromLast = survey.routes.from(start);
        }
        double route =
            sources[i] == lastSource
                ? fromLast.applyAsDouble(end)
                : survey.routes.between(start, end);
        measures.add(measure(route, start, end, sources[i], targets[i]));
      }
      return measures;
    }

    private Distance measure(double route, Anchor start, Anchor end, int source, int target) {
      if (Double.isInfinite(route)) {
        return APART;
      }
      double distance = correction.apply(route);
      double chord =
          Vectors.distance(table.sources.points()[source], table.targets.points()[target]);
      if (isEuclidean || chord == 0) {
        // The straight line is a lower bound, and below the landmarks' spacing the better estimate.
        boolean isShort = chord <= spacing && survey.routes.areClose(start, end);
        distance = isShort ? chord : Math.max(chord, distance);
      }
      return survey.pieces[start.landmarks()[0]] == survey.pieces[end.landmarks()[0]]
          ? new Distance(Status.CONVERGED, distance, null)
          : new Distance(Status.NOT_CONVERGED, distance, "the route bridges a gap in the data");
    }

    private static Distance asTarget(Distance self) {
      String message = String.valueOf(self.message()).replaceFirst("source", "target");
      return new Distance(self.status(), Double.NaN, message);
    }

    private Site site(PointSet set, Map<Integer, Site[]> blocks, int index) {
      Site[] block = blocks.get(index / BLOCK);
      if (block == null) {
        int first = index / BLOCK * BLOCK;
        block = sites(Arrays.copyOfRange(set.points(), first, Math.min(set.size(), first + BLOCK)));
        blocks.put(index / BLOCK, block);
      }
      return block[index % BLOCK];
    }

    private Site[] sites(double[][] points) {
      List<Distance> selves = table.check(points);
      Site[] sites = new Site[points.length];
      for (int i = 0; i < sites.length; i++) {
        boolean isUsable = !Double.isNaN(selves.get(i).distance());
        sites[i] =
            new Site(
                isUsable
                    ? survey.routes.anchor(survey.contents.normalisation().normalise(points[i]))
                    : null,
                selves.get(i));
      }
      return sites;
    }
  }
}
