package geodesic.spark.internal.io.output;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;

/** A page's repetition or definition levels, in the run-length form of Parquet's RLE encoding. */
final class LevelRuns {
  private final ByteArrayOutputStream runs = new ByteArrayOutputStream();
  private int level;
  private int length;
  private int count;

  /** Adds a level below 256, so many times. */
  void add(int next, int times) throws IOException {
    if (next != level && times > 0) {
      endRun();
      level = next;
    }
    length += times;
    count += times;
  }

  /** The number of levels so far. */
  int count() {
    return count;
  }

  /** All levels, after the number of their bytes. */
  BytesInput bytes() throws IOException {
    endRun();
    return BytesInput.concat(BytesInput.fromInt(runs.size()), BytesInput.from(runs.toByteArray()));
  }

  private void endRun() throws IOException {
    if (length > 0) {
      BytesUtils.writeUnsignedVarInt(length << 1, runs);
      runs.write(level);
    }
    length = 0;
  }
}
