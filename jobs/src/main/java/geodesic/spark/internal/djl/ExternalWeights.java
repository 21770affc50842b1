package geodesic.spark.internal.djl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;

/** Finds the names of the files in which an ONNX model keeps its weights. */
final class ExternalWeights {
  /** A protobuf entry whose key is "location", up to the length of its value. */
  private static final byte[] LOCATION = "\n\blocation\u0012".getBytes(ISO_8859_1);

  /** The tag of such an entry in TensorProto.external_data, and not in a model's metadata. */
  private static final int EXTERNAL_DATA = 13 << 3 | 2;

  private ExternalWeights() {}

  /** The names, which are relative to the model's folder and stay inside it. */
  static Set<String> names(String file, byte[] model) {
    Set<String> names = new LinkedHashSet<>();
    for (int at = 2; at + LOCATION.length + 2 <= model.length; at++) {
      if (model[at] != '\n'
          || !Arrays.equals(model, at, at + LOCATION.length, LOCATION, 0, LOCATION.length)) {
        continue;
      }
      // A length takes one byte, or two from 128 on.
      int tag = at > 2 && model[at - 2] < 0 ? at - 3 : at - 2;
      int from = at + LOCATION.length;
      int length = model[from] & 0x7f;
      if (model[from++] < 0) {
        length |= (model[from++] & 0xff) << 7;
      }
      if (model[tag] == EXTERNAL_DATA && length <= model.length - from) {
        names.add(inside(file, new String(model, from, length, UTF_8)));
      }
    }
    return names;
  }

  private static String inside(String file, String name) {
    if (name.isEmpty() || name.matches("(?s)/.*|(.*/)?\\.\\.(/.*)?|.*[\\p{Cc}\\\\].*")) {
      throw new BadInputException(
          "%s keeps its weights in '%s', which is not inside its own folder. Export it again."
              .formatted(file, name.replaceAll("\\p{Cc}", " ")));
    }
    return name;
  }
}
