package geodesic.internal.path;

import geodesic.internal.linalg.Vectors;

/** The nodes from which a solver starts: evenly spaced on a route, each with a landmark near it. */
public record InitialPath(double[][] positions, int[] landmarks) {
  /** With a new node in the middle of each segment. */
  public InitialPath halved() {
    InitialPath fine =
        new InitialPath(new double[2 * positions.length - 1][], new int[2 * positions.length - 1]);
    for (int k = 0; k < fine.positions.length; k++) {
      fine.positions[k] = Vectors.between(positions[k / 2], positions[(k + 1) / 2], 0.5);
      fine.landmarks[k] = landmarks[k / 2];
    }
    return fine;
  }
}
