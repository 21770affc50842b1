package geodesic.spark.internal.jobs.graph;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A point in one shard of a {@link CellJoin}.
 *
 * @param probes the cells of that shard that it searches, nearest first
 */
public record Visit(Placed point, int[] probes) {
  /** Many visits as they are shuffled. Java's serialisation is slow for many small objects. */
  record Packed(byte[] bytes, @Nullable Object[] ids, int dimension) implements Serializable {
    static Packed of(List<Visit> visits) {
      ByteBuffer out =
          ByteBuffer.allocate(visits.stream().mapToInt(Visit::bytes).sum())
              .order(ByteOrder.LITTLE_ENDIAN);
      @Nullable Object[] ids = new Object[visits.size()];
      for (int n = 0; n < ids.length; n++) {
        Placed point = visits.get(n).point;
        int[] probes = visits.get(n).probes;
        ids[n] = point.id();
        out.putLong(point.key()).putInt(point.isQuery() ? 1 : 0).putInt(probes.length);
        for (int cell : probes) {
          out.putInt(cell);
        }
        out.asFloatBuffer().put(point.position());
        out.position(out.position() + Float.BYTES * point.position().length);
      }
      return new Packed(out.array(), ids, visits.get(0).point.position().length);
    }

    List<Visit> unpack(boolean areTargets) {
      ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      List<Visit> visits = new ArrayList<>(ids.length);
      for (Object id : ids) {
        long key = in.getLong();
        boolean isQuery = in.getInt() == 1;
        int[] probes = new int[in.getInt()];
        for (int rank = 0; rank < probes.length; rank++) {
          probes[rank] = in.getInt();
        }
        float[] position = new float[dimension];
        in.asFloatBuffer().get(position);
        in.position(in.position() + Float.BYTES * dimension);
        visits.add(new Visit(new Placed(key, position, isQuery, areTargets, id), probes));
      }
      return visits;
    }
  }

  int bytes() {
    return Long.BYTES + Integer.BYTES * (2 + probes.length) + Float.BYTES * point.position().length;
  }
}
