package geodesic.spark.input;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions.Format;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FSDataInputStream;

/**
 * A .npy or IDX file: a header, then the values of one array whose first axis is the rows.
 *
 * @param start the length of the header
 * @param type NumPy's kind and size in bytes, such as f4 or u1
 * @param fortran whether the first index runs fastest
 * @param shape the sizes of the axes after the first
 */
record ArrayFile(
    InputFile file,
    long start,
    String type,
    boolean bigEndian,
    boolean fortran,
    long rows,
    List<Integer> shape,
    boolean gzip)
    implements Serializable {
  private static final int HEADER_BYTES = 1 << 16;
  private static final Pattern NPY_TYPE =
      Pattern.compile("'descr'\\s*:\\s*'([<>|=])(f[248]|[iu][1248]|b1)'");
  private static final Pattern NPY_SHAPE = Pattern.compile("'shape'\\s*:\\s*\\(([\\d\\s,L]*)\\)");
  private static final Map<Integer, String> IDX_TYPES =
      Map.of(0x08, "u1", 0x09, "i1", 0x0b, "i2", 0x0c, "i4", 0x0d, "f4", 0x0e, "f8");

  /** Reads the header, and checks that the file is as long as it says. */
  static ArrayFile read(Storage storage, InputFile file, Format format) {
    byte[] head = storage.head(file, HEADER_BYTES);
    try {
      boolean gzip = storage.isGzip(file);
      ArrayFile array =
          format == Format.NPY ? npy(file, head, gzip) : idx(file, ByteBuffer.wrap(head), gzip);
      array.requireWhole(storage);
      return array;
    } catch (BufferUnderflowException | IndexOutOfBoundsException | NumberFormatException e) {
      throw new BadInputException(file.shown() + " has a damaged " + format + " header.", e);
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  private static ArrayFile npy(InputFile file, byte[] bytes, boolean gzip) {
    ByteBuffer head = ByteBuffer.wrap(bytes);
    if (!new String(bytes, 0, 6, StandardCharsets.ISO_8859_1).equals("\u0093NUMPY")) {
      throw new BadInputException(file.shown() + " is not a .npy file. Save it with numpy.save.");
    }
    int version = head.order(ByteOrder.LITTLE_ENDIAN).get(6);
    if (version < 1 || version > 3) {
      throw new BadInputException(
          file.shown() + " is in .npy version " + version + ". Versions 1 to 3 can be read.");
    }
    int from = version == 1 ? 10 : 12;
    int length = version == 1 ? Short.toUnsignedInt(head.getShort(8)) : head.getInt(8);
    String header = new String(bytes, from, length, StandardCharsets.ISO_8859_1).replace('"', '\'');
    Matcher type = NPY_TYPE.matcher(header);
    Matcher shape = NPY_SHAPE.matcher(header);
    if (!type.find() || !shape.find()) {
      throw new BadInputException(
          "%s is not an array of real numbers: %s. Save it with numpy.save(path, numpy.stack(rows).astype('float32'))."
              .formatted(file.shown(), Wording.quote(header.strip())));
    }
    List<Long> sizes =
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .map(size -> Long.valueOf(size.group()))
            .toList();
    boolean fortran = header.matches("(?s).*'fortran_order'\\s*:\\s*True.*");
    return of(file, from + length, type.group(2), type.group(1).equals(">"), fortran, sizes, gzip);
  }

  private static ArrayFile idx(InputFile file, ByteBuffer head, boolean gzip) {
    String type = head.getShort() == 0 ? IDX_TYPES.get((int) head.get()) : null;
    if (type == null) {
      throw new BadInputException(file.shown() + " does not start as an IDX file does.");
    }
    List<Long> sizes = new ArrayList<>();
    for (int axes = head.get(); axes > 0; axes--) {
      sizes.add(Integer.toUnsignedLong(head.getInt()));
    }
    return of(file, head.position(), type, true, false, sizes, gzip);
  }

  private static ArrayFile of(
      InputFile file,
      int start,
      String type,
      boolean bigEndian,
      boolean fortran,
      List<Long> sizes,
      boolean gzip) {
    if (sizes.isEmpty()) {
      throw new BadInputException(file.shown() + " holds a single number, not rows.");
    }
    List<Long> shape = sizes.subList(1, sizes.size());
    Limits.dimension(shape, file.shown(), "The first axis must be the rows.");
    return new ArrayFile(
        file,
        start,
        type,
        bigEndian,
        fortran,
        sizes.get(0),
        shape.stream().map(Long::intValue).toList(),
        gzip);
  }

  /** Gzip ends with the length of its content, so a whole file need not be unpacked to see it. */
  private void requireWhole(Storage storage) throws IOException {
    double exact = start + (double) rows * dimension() * width();
    long expected = (long) exact;
    long actual = file.length();
    if (gzip) {
      try (FSDataInputStream in = storage.openStored(file)) {
        in.seek(file.length() - 4);
        if (Integer.reverseBytes(in.readInt()) == (int) expected) {
          return;
        }
      }
      try (InputStream in = storage.open(file, 0)) {
        actual = in.transferTo(OutputStream.nullOutputStream());
      }
    }
    if (actual != expected) {
      throw new BadInputException(
          "%s has %s bytes, but its header's %s of shape %s take %s. %s"
              .formatted(
                  file.shown(),
                  actual,
                  Wording.count(rows, "row"),
                  shape,
                  expected,
                  actual < expected
                      ? "It was cut short: copy it again."
                      : "Save one array in a file."));
    }
  }

  int dimension() {
    return shape.stream().reduce(1, Math::multiplyExact);
  }

  /** The bytes of one value. */
  int width() {
    return type.charAt(1) - '0';
  }

  boolean isIntegral() {
    return type.charAt(0) != 'f';
  }

  /** The value at an index of a buffer, for an integral type. */
  long integer(ByteBuffer values, int index) {
    boolean signed = type.charAt(0) == 'i';
    return switch (width()) {
      case 1 -> signed ? values.get(index) : values.get(index) & 0xffL;
      case 2 -> signed ? values.getShort(2 * index) : values.getShort(2 * index) & 0xffffL;
      case 4 -> signed ? values.getInt(4 * index) : values.getInt(4 * index) & 0xffffffffL;
      default -> values.getLong(8 * index);
    };
  }

  /** The value at an index of a buffer. */
  double real(ByteBuffer values, int index) {
    if (isIntegral()) {
      long value = integer(values, index);
      return value < 0 && type.charAt(0) == 'u' ? (double) value + 0x1p64 : (double) value;
    }
    return switch (width()) {
      case 2 -> half(values.getShort(2 * index));
      case 4 -> values.getFloat(4 * index);
      default -> values.getDouble(8 * index);
    };
  }

  private static double half(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    if (exponent == 0x1f) {
      return Double.NaN;
    }
    double size = exponent == 0 ? fraction * 0x1p-24 : Math.scalb(1024.0 + fraction, exponent - 25);
    return bits < 0 ? -size : size;
  }
}
