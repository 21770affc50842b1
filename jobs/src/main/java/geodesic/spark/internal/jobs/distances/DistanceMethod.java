package geodesic.spark.internal.jobs.distances;

import java.io.Serializable;

/** Makes the ruler of a task: the solver, or routes whose lengths a correction is applied to. */
interface DistanceMethod extends Serializable {
  DistanceMethod SOLVER = (table, correction) -> new LowerBoundSearch(table, table::solve);
  DistanceMethod NEIGHBOUR_GRAPH = (table, correction) -> table.graphTable().distances(correction);

  PairDistances of(TablePoints table, Correction correction);
}
