package geodesic.spark.internal.jobs.export;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Writes one array in NumPy's format 1.0, with the last index fastest. */
final class NpyWriter {

  /** The format pads its header to a multiple of this. */
  private static final int ALIGNMENT = 64;

  /** The magic string, the version, and the header's length. */
  private static final int BYTES_BEFORE_HEADER = 10;

  enum Element {
    FLOAT32("<f4"),
    FLOAT64("<f8"),
    INT32("<i4"),
    /** Three ASCII characters, as SciPy names a sparse format. */
    WORD("|S3");

    final String code;

    Element(String code) {
      this.code = code;
    }
  }

  private final OutputStream out;
  private final Element type;
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);

  NpyWriter(OutputStream out, Element type, long... shape) {
    this.out = out;
    this.type = type;
    String axes = Arrays.stream(shape).mapToObj(n -> n + ",").collect(Collectors.joining(" "));
    String header =
        "{'descr': '" + type.code + "', 'fortran_order': False, 'shape': (" + axes + ")}";
    header +=
        " ".repeat(Math.floorMod(-BYTES_BEFORE_HEADER - header.length() - 1, ALIGNMENT)) + "\n";
    buffer.put((byte) 0x93).put("NUMPY\1\0".getBytes(US_ASCII));
    buffer.putShort((short) header.length()).put(header.getBytes(US_ASCII));
  }

  void put(double value) throws IOException {
    if (buffer.remaining() < Double.BYTES) {
      flush();
    }
    switch (type) {
      case FLOAT32 -> buffer.putFloat((float) value);
      case FLOAT64 -> buffer.putDouble(value);
      case INT32 -> buffer.putInt((int) value);
      case WORD -> buffer.put((byte) value);
    }
  }

  void flush() throws IOException {
    out.write(buffer.array(), 0, buffer.position());
    buffer.clear();
  }
}
