package geodesic.spark.internal.jobs.export;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.output.StringBuilderWriter;
import org.jspecify.annotations.Nullable;

/** Cells as strict JSON, which has only null for a number that is not finite. */
final class Json {
  private Json() {}

  static String of(Object cell) throws IOException {
    StringBuilderWriter text = new StringBuilderWriter();
    write(cell, new JsonWriter(text));
    return text.toString();
  }

  private static void write(@Nullable Object cell, JsonWriter out) throws IOException {
    if (cell instanceof Number number && Double.isFinite(number.doubleValue())) {
      out.value(number);
    } else if (cell instanceof String text) {
      out.value(text);
    } else if (cell instanceof Boolean flag) {
      out.value(flag);
    } else if (cell instanceof List<?> list) {
      out.beginArray();
      for (Object element : list) {
        write(element, out);
      }
      out.endArray();
    } else if (cell instanceof Map<?, ?> map) {
      out.beginObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        write(entry.getValue(), out.name(entry.getKey().toString()));
      }
      out.endObject();
    } else {
      out.nullValue();
    }
  }
}
