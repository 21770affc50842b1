package geodesic.spark.internal.jobs.distances;

import java.io.Serializable;

/**
 * The sources or the targets of a table as vertices of the graph of all points. They rise by vertex
 * and then by id, so their places do not depend on how the rows were stored.
 *
 * @param vertices {@link #FAR} or {@link #NOT_FINITE} for a row that has none
 */
record VertexEnds(Ids ids, int[] vertices) implements Serializable {
  static final int FAR = -1;
  static final int NOT_FINITE = -2;

  int size() {
    return vertices.length;
  }

  /** For each of so many vertices the place of its first row, and then the count of the rows. */
  int[] firstPlaces(int count) {
    int[] firsts = new int[count + 1];
    for (int vertex = 0, place = 0; vertex <= count; vertex++) {
      while (place < vertices.length && vertices[place] < vertex) {
        place++;
      }
      firsts[vertex] = place;
    }
    return firsts;
  }
}
