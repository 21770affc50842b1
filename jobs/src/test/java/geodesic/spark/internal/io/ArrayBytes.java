package geodesic.spark.internal.io;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.lang3.ArrayUtils;

/** Files of float32 arrays, whose headers say whatever a test wants. */
final class ArrayBytes {
  private ArrayBytes() {}

  static byte[] npy(String shape, byte[] values) {
    String header = "{'descr': '<f4', 'fortran_order': False, 'shape': (" + shape + "), }\n";
    return ArrayUtils.addAll(
        ("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header)
            .getBytes(StandardCharsets.ISO_8859_1),
        values);
  }

  static byte[] npz(byte[]... arrays) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (int i = 0; i < arrays.length; i++) {
        zip.putNextEntry(new ZipEntry("arr_" + i + ".npy"));
        zip.write(arrays[i]);
      }
    }
    return bytes.toByteArray();
  }

  static byte[] safetensors(String shape, byte[] values) {
    String header =
        "{\"t\":{\"dtype\":\"F32\",\"shape\":["
            + shape
            + "],\"data_offsets\":[0,"
            + values.length
            + "]}}";
    return ArrayUtils.addAll(
        ((char) header.length() + "\0".repeat(7) + header).getBytes(StandardCharsets.ISO_8859_1),
        values);
  }
}
