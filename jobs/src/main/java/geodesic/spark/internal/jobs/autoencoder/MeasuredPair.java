package geodesic.spark.internal.jobs.autoencoder;

import java.io.Serializable;
import java.util.List;

/**
 * Two nearby rows and their distance in the user's units.
 *
 * @param rows standardised: the two ends, and then the row halfway between them, if it is known
 * @param key a seeded hash of the contents, from 0 to {@link Long#MAX_VALUE}
 */
record MeasuredPair(List<float[]> rows, double distance, long key) implements Serializable {
  boolean hasMiddle() {
    return rows.size() > 2;
  }
}
