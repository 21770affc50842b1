package geodesic.spark.internal.jobs.distances;

import java.io.Serializable;

/**
 * The sources or the targets of a table as vertices of the graph of all points. They are sorted by
 * vertex and then by id, so their indexes do not depend on how the rows were stored.
 *
 * @param vertices {@link #FAR} or {@link #NOT_FINITE} for a row that has none
 */
record VertexEnds(Ids ids, int[] vertices) implements Serializable {
  static final int FAR = -1;
  static final int NOT_FINITE = -2;

  int size() {
    return vertices.length;
  }

  /**
   * The offsets of the vertices' rows: those of vertex v have the indexes from entry v up to entry
   * v + 1.
   */
  int[] offsets(int count) {
    int[] offsets = new int[count + 1];
    int index = 0;
    for (int vertex = 0; vertex <= count; vertex++) {
      while (index < vertices.length && vertices[index] < vertex) {
        index++;
      }
      offsets[vertex] = index;
    }
    return offsets;
  }
}
