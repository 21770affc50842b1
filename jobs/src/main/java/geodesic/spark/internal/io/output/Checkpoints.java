package geodesic.spark.internal.io.output;

import geodesic.internal.format.Safetensors;
import geodesic.internal.format.Tensor;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.codec.digest.DigestUtils;

/** The bytes of a checkpoint: safetensors with a format version, and then their SHA-256. */
final class Checkpoints {
  private static final String VERSION = "format_version";
  private static final int FORMAT_VERSION = 1;
  private static final int DIGEST_BYTES = 32;

  private Checkpoints() {}

  static byte[] toBytes(Map<String, Tensor> tensors) {
    Map<String, Tensor> all = new LinkedHashMap<>(tensors);
    all.put(VERSION, Tensor.of(new int[] {FORMAT_VERSION}, 1));
    byte[] body = Safetensors.write(all);
    return ByteBuffer.allocate(body.length + DIGEST_BYTES)
        .put(body)
        .put(DigestUtils.sha256(body))
        .array();
  }

  /** The tensors; none if the bytes are damaged, since the work can be done again. */
  static Map<String, Tensor> read(byte[] bytes, String file) {
    byte[] body = Arrays.copyOf(bytes, Math.max(0, bytes.length - DIGEST_BYTES));
    if (!Arrays.equals(
        DigestUtils.sha256(body), Arrays.copyOfRange(bytes, body.length, bytes.length))) {
      return Map.of();
    }
    Map<String, Tensor> tensors = Safetensors.read(body, file);
    Manifest.requireKnown(
        Objects.requireNonNull(tensors.remove(VERSION)).ints()[0], FORMAT_VERSION, file);
    return tensors;
  }
}
