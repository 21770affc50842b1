package geodesic.spark.internal.jobs.distances;

import java.io.Serializable;

/** How a task measures: with the solver, or by routes whose lengths a correction is applied to. */
interface DistanceMethod extends Serializable {
  DistanceMethod SOLVER = (table, correction) -> new LowerBoundSearch(table, table::solve);
  DistanceMethod NEIGHBOUR_GRAPH = GraphDistances::new;

  PairDistances of(TablePoints table, Correction correction);
}
