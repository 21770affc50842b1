package geodesic.spark.internal.cluster;

import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** An RDD that the executors keep, in memory or else on disk, until it is closed. */
public final class Cached<T> implements AutoCloseable {
  private final JavaRDD<Parcel<T>> stored;

  /** The first action on {@link #rdd} computes the items. */
  public Cached(JavaRDD<T> items) {
    stored = items.map(Parcel::new).persist(StorageLevel.MEMORY_AND_DISK());
  }

  public JavaRDD<T> rdd() {
    return stored.map(Parcel::value);
  }

  @Override
  public void close() {
    stored.unpersist(false);
  }
}
