package geodesic.spark.internal.cluster;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * Collects an RDD within a cluster's limits. Each partition is serialised once and stays on its
 * executor, and the driver fetches the bytes in as many jobs as the limits require.
 */
final class PiecewiseCollect {
  /** A piece starts with the length and the checksum of its whole partition. */
  private static final int HEADER_BYTES = 2 * Integer.BYTES;

  private PiecewiseCollect() {}

  static <T> List<T> of(JavaRDD<T> items, ClusterLimits limits) {
    JavaRDD<byte[]> stored =
        items
            .mapPartitions(
                part -> {
                  ArrayList<T> all = new ArrayList<>();
                  part.forEachRemaining(all::add);
                  return List.of(SerializationUtils.serialize(all)).iterator();
                })
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      List<T> all = new ArrayList<>();
      for (Download download : fetch(stored, limits)) {
        all.addAll(download.items());
      }
      return all;
    } finally {
      stored.unpersist(false);
    }
  }

  private static List<Download> fetch(JavaRDD<byte[]> stored, ClusterLimits limits) {
    List<Download> downloads =
        IntStream.range(0, stored.getNumPartitions()).mapToObj(n -> new Download()).toList();
    while (true) {
      int[] open =
          IntStream.range(0, downloads.size())
              .filter(partition -> !downloads.get(partition).isWhole())
              .limit(limits.mostTasks())
              .toArray();
      if (open.length == 0) {
        return downloads;
      }
      int[] from = Arrays.stream(open).map(n -> downloads.get(n).bytes.position()).toArray();
      long share = limits.share(open.length);
      List<byte[]> pieces =
          Transfers.only(stored, open)
              .mapPartitionsWithIndex(
                  (n, one) -> List.of(piece(one.next(), from[n], share)).iterator(), false)
              .collect();
      for (int n = 0; n < open.length; n++) {
        downloads.get(open[n]).add(ByteBuffer.wrap(pieces.get(n)));
      }
    }
  }

  private static byte[] piece(byte[] whole, int from, long share) {
    // A partition that was computed again may be shorter than what has arrived of it.
    int start = Math.min(from, whole.length);
    int length = (int) Math.min(share, whole.length - start);
    CRC32C checksum = new CRC32C();
    checksum.update(whole);
    return ByteBuffer.allocate(HEADER_BYTES + length)
        .putInt(whole.length)
        .putInt((int) checksum.getValue())
        .put(whole, start, length)
        .array();
  }

  /** The bytes of one partition that have arrived. */
  private static final class Download {
    private ByteBuffer bytes = ByteBuffer.allocate(0);
    private int checksum;

    boolean isWhole() {
      return bytes.position() > 0 && !bytes.hasRemaining();
    }

    void add(ByteBuffer piece) {
      int length = piece.getInt();
      int now = piece.getInt();
      if (bytes.position() == 0) {
        bytes = ByteBuffer.allocate(length);
        checksum = now;
      } else if (length != bytes.capacity() || now != checksum) {
        // The executor was lost, and the partition came out differently, so it starts again.
        bytes = ByteBuffer.allocate(0);
        return;
      }
      bytes.put(piece);
    }

    <T> List<T> items() {
      try {
        return Parcel.readValue(
            new ByteArrayInputStream(bytes.array()),
            Thread.currentThread().getContextClassLoader());
      } catch (IOException | ClassNotFoundException e) {
        throw new IllegalStateException("A task's result cannot be read", e);
      }
    }
  }
}
