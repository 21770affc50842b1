/**
 * Tables of geodesic distances. Internal: may change in any release.
 *
 * <p>{@code DistanceJob} chooses how a table is computed:
 *
 * <ul>
 *   <li>Under the diffusion metric, if the model holds only a part of its training points, {@code
 *       TableGraph} finds the table's points in the graph of all points, and {@code VertexRows}
 *       searches that. If the cluster cannot hold the graph, {@code StraightRows} makes a top-k
 *       table from straight lines.
 *   <li>Every other table is measured from blocks of coordinates. {@code AllPairs} makes a full
 *       table. {@code NeighbourRows} makes a top-k table whose targets are broadcast, and {@code
 *       NeighbourJoin} one whose targets are too many for that.
 * </ul>
 *
 * <p>Within a pair of blocks, a {@code PairDistances} measures the pairs: with the solver, by
 * routes over landmarks ({@code Estimates}), or by routes over the model's graph ({@code
 * GraphDistances}).
 */
package geodesic.spark.internal.jobs.distances;
