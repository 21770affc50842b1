package geodesic.spark.internal.io.array;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import geodesic.BadInputException;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the tensors of a .safetensors file, which starts with their description in JSON. */
final class SafetensorsHeader {
  private static final Pattern TYPE = Pattern.compile("F(16|32|64)|[IU](8|16|32|64)");

  private SafetensorsHeader() {}

  static ArrayHeaders.Found read(Storage storage, ArrayContent content) throws IOException {
    InputFile file = content.file();
    JsonNode header;
    long start;
    try (DataInputStream in = new DataInputStream(content.open(storage, 0))) {
      long length = Long.reverseBytes(in.readLong());
      if (length < 0 || length > SizeLimits.DIRECTORY_BYTES) {
        throw new BadInputException(
            "%s claims a header of %s bytes, above the limit of %s MiB. Save fewer tensors in a file."
                .formatted(
                    file.shown(), Long.toUnsignedString(length), SizeLimits.DIRECTORY_BYTES >> 20));
      }
      header =
          new ObjectMapper()
              .readTree(new String(in.readNBytes((int) length), StandardCharsets.UTF_8));
      start = Long.BYTES + length;
    }
    if (header.size() > SizeLimits.ARRAYS) {
      throw SizeLimits.tooManyArrays(file);
    }
    List<String> names = new ArrayList<>();
    header.fieldNames().forEachRemaining(names::add);
    names.remove("__metadata__");
    List<ArrayFile> arrays = new ArrayList<>();
    List<String> unread = new ArrayList<>();
    for (String name : names) {
      JsonNode tensor = header.path(name);
      String type = type(tensor.path("dtype").asText());
      if (type == null) {
        unread.add(name);
        continue;
      }
      List<Long> sizes = new ArrayList<>();
      tensor.path("shape").forEach(size -> sizes.add(size.asLong(-1)));
      long from = tensor.path("data_offsets").path(0).asLong(-1);
      long to = tensor.path("data_offsets").path(1).asLong(-1);
      ArrayFile array = ArrayFile.of(content, name, start + from, type, false, false, sizes);
      if (from < 0
          || to < from
          || sizes.stream().anyMatch(size -> size < 0)
          || array.end() != start + to) {
        throw new BadInputException(
            array.shown() + " has a shape that does not fit its bytes. Save it again.");
      }
      if (to > file.length() - start) {
        array.requireLength(file.length());
      }
      arrays.add(array);
    }
    return new ArrayHeaders.Found(arrays, unread);
  }

  private static @Nullable String type(String name) {
    if (TYPE.matcher(name).matches()) {
      return name.substring(0, 1).toLowerCase(Locale.ROOT)
          + Integer.parseInt(name.substring(1)) / 8;
    }
    return Map.of("BF16", "g2", "BOOL", "b1").get(name);
  }
}
