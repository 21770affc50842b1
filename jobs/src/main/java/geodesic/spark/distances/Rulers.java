package geodesic.spark.distances;

import java.io.Serializable;

/** Makes the ruler of a task: the solver, or routes whose lengths a correction is applied to. */
interface Rulers extends Serializable {
  Rulers SOLVER = (field, correction) -> new BoundedRuler(field, field::solve);
  Rulers NEIGHBOUR_GRAPH = (field, correction) -> field.graphTable().ruler(correction);

  Ruler of(Field field, Correction correction);
}
