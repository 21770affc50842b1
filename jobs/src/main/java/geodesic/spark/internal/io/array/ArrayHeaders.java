package geodesic.spark.internal.io.array;

import com.fasterxml.jackson.core.JsonProcessingException;
import geodesic.BadInputException;
import geodesic.spark.input.InputOptions.Format;
import geodesic.spark.internal.io.Formats;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the headers of array files, and checks that each file is as long as its header says. */
final class ArrayHeaders {

  /** About the longest header of NumPy's format 1.0. Real ones take some hundred bytes. */
  private static final int HEADER_BYTES = 1 << 16;

  private static final Pattern NPY_TYPE =
      Pattern.compile("'descr'\\s*:\\s*'([<>|=])(f[248]|[iu][1248]|b1|[US][1-9]\\d{0,4})'");
  private static final Pattern NPY_SHAPE = Pattern.compile("'shape'\\s*:\\s*\\(([\\d\\s,L]*)\\)");
  private static final Map<Integer, String> IDX_TYPES =
      Map.of(0x08, "u1", 0x09, "i1", 0x0b, "i2", 0x0c, "i4", 0x0d, "f4", 0x0e, "f8");

  /**
   * What a file holds.
   *
   * @param unread the names of its arrays of other types, such as Python objects
   */
  record Found(List<ArrayFile> arrays, List<String> unread) {}

  private ArrayHeaders() {}

  static Found read(Storage storage, InputFile file, Format format) {
    try {
      ArrayContent content = ArrayContent.of(storage, file);
      if (format == Format.NPZ || format == Format.SAFETENSORS) {
        if (content.packed()) {
          throw new BadInputException(file.shown() + " is in gzip. Unpack it first.");
        }
        return format == Format.NPZ
            ? NpzArchive.read(storage, file)
            : SafetensorsHeader.read(storage, content);
      }
      ArrayFile array =
          switch (format) {
            case NPY -> npy(storage, content, "");
            case FVECS -> vecs(storage, content);
            default -> idx(storage, content);
          };
      if (array == null) {
        throw new BadInputException(
            file.shown()
                + " is not an array of real numbers or of plain text. Save it with"
                + " numpy.save(path, numpy.stack(rows).astype('float32')), and labels with astype(str).");
      }
      array.dimension();
      array.requireLength(content.length(storage, array.end()));
      return new Found(List.of(array), List.of());
    } catch (BufferUnderflowException
        | IndexOutOfBoundsException
        | NumberFormatException
        | JsonProcessingException e) {
      throw new BadInputException(file.shown() + " has a damaged " + format + " header.", e);
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  /** The array, or null if its type cannot be read. */
  static @Nullable ArrayFile npy(Storage storage, ArrayContent content, String name)
      throws IOException {
    byte[] bytes = head(storage, content);
    String shown = content.file().shown();
    ByteBuffer head = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (!new String(bytes, 0, 6, StandardCharsets.ISO_8859_1).equals("\u0093NUMPY")) {
      throw new BadInputException(shown + " is not a .npy file. Save it with numpy.save.");
    }
    int version = head.get(6);
    if (version < 1 || version > 3) {
      throw new BadInputException(
          shown + " is in .npy version " + version + ". Versions 1 to 3 can be read.");
    }
    int from = version == 1 ? 10 : 12;
    int length = version == 1 ? Short.toUnsignedInt(head.getShort(8)) : head.getInt(8);
    String header = new String(bytes, from, length, StandardCharsets.ISO_8859_1).replace('"', '\'');
    Matcher type = NPY_TYPE.matcher(header);
    Matcher shape = NPY_SHAPE.matcher(header);
    if (!type.find() || !shape.find()) {
      return null;
    }
    List<Long> sizes =
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .map(size -> Long.valueOf(size.group()))
            .toList();
    boolean fortran = header.matches("(?s).*'fortran_order'\\s*:\\s*True.*");
    return ArrayFile.of(
        content, name, from + length, type.group(2), type.group(1).equals(">"), fortran, sizes);
  }

  private static ArrayFile idx(Storage storage, ArrayContent content) throws IOException {
    ByteBuffer head = ByteBuffer.wrap(head(storage, content));
    String type = head.getShort() == 0 ? IDX_TYPES.get((int) head.get()) : null;
    if (type == null) {
      throw new BadInputException(content.file().shown() + " does not start as an IDX file does.");
    }
    List<Long> sizes = new ArrayList<>();
    for (int axes = head.get(); axes > 0; axes--) {
      sizes.add(Integer.toUnsignedLong(head.getInt()));
    }
    return ArrayFile.of(content, "", head.position(), type, true, false, sizes);
  }

  /** The format of the TEXMEX corpus has no header. Each row starts with its length. */
  private static ArrayFile vecs(Storage storage, ArrayContent content) throws IOException {
    InputFile file = content.file();
    int length = ByteBuffer.wrap(head(storage, content)).order(ByteOrder.LITTLE_ENDIAN).getInt();
    SizeLimits.dimension(List.of(length), file.shown(), "Is it a .fvecs file?");
    String type = Map.of("ivecs", "i4", "bvecs", "u1").getOrDefault(Formats.extension(file), "f4");
    long rowBytes = Integer.BYTES + (long) length * (type.charAt(1) - '0');
    long rows = (content.length(storage, Long.MAX_VALUE) + rowBytes - 1) / rowBytes;
    return new ArrayFile(content, "", 0, type, false, false, rows, List.of(length), true);
  }

  private static byte[] head(Storage storage, ArrayContent content) throws IOException {
    try (InputStream in = content.open(storage, 0)) {
      return in.readNBytes(HEADER_BYTES);
    }
  }
}
