package geodesic.internal.solve;

import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.path.PathResult;
import geodesic.internal.solve.pipeline.End;
import geodesic.internal.solve.pipeline.Measurer;
import geodesic.internal.solve.pipeline.Pair;
import java.util.ArrayList;
import java.util.List;

/** The {@link Measurer} for clean data. */
record LandmarkMeasurer(PathMeasurer measurer, LandmarkLocator locator, boolean showsNodes)
    implements Measurer<LandmarkRoute, DiscretePath> {
  @Override
  public List<PathResult> measure(List<LandmarkRoute> routes, List<DiscretePath> paths) {
    List<PathMeasurer.SolvedPath> solved = new ArrayList<>();
    for (int n = 0; n < paths.size(); n++) {
      Pair<?> pair = routes.get(n).pair();
      solved.add(measurer.denormalise(pair.source(), pair.target(), paths.get(n)));
    }
    return measurer.geodesics(solved).stream().map(this::withChordsChecked).toList();
  }

  /** A converged path that is shown with fewer segments than it has can still jump a hole. */
  private PathResult withChordsChecked(PathResult result) {
    return showsNodes && result.segmentsNeeded() >= result.path().length
        ? result.withChordsChecked(middles -> End.areOnData(locator.locate(middles)))
        : result;
  }
}
