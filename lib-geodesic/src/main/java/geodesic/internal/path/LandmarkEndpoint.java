package geodesic.internal.path;

import geodesic.internal.graph.LandmarkRouter.Entrance;

/**
 * One end of a path: its position in normalised coordinates, and its ways into the landmark graph.
 */
public record LandmarkEndpoint(double[] position, Entrance entrance) {}
