package geodesic.spark.internal.jobs.table;

/**
 * What a table's plan moves and holds, beside the model and what is broadcast.
 *
 * @param shuffledBytes of all waves together, before compression
 * @param taskBytes the heap that each running task takes for its points
 */
public record Footprint(double shuffledBytes, double taskBytes) {
  public static final Footprint NONE = new Footprint(0, 0);

  public Footprint plusShuffle(double bytes) {
    return new Footprint(shuffledBytes + bytes, taskBytes);
  }
}
