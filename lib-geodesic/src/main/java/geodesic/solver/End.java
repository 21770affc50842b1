package geodesic.solver;

import geodesic.internal.graph.Router.Entrance;

/**
 * One end of a path: its position in normalised coordinates, and its ways into the landmark graph.
 */
record End(double[] position, Entrance entrance) {}
