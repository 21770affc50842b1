package geodesic.spark.internal.python;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A request to the {@link LibraryCalls}, or its answer: some fields, and arrays as little-endian
 * bytes. On the wire the fields are a line of JSON that also lists the arrays' sizes.
 */
record Message(JsonObject fields, List<byte[]> arrays) {
  static final String SIZES = "sizes";

  Message() {
    this(new JsonObject(), new ArrayList<>());
  }

  /** The fields as they are sent. */
  JsonObject header() {
    JsonArray sizes = new JsonArray();
    arrays.forEach(array -> sizes.add(array.length));
    JsonObject header = fields.deepCopy();
    header.add(SIZES, sizes);
    return header;
  }

  String text(String name) {
    return fields.get(name).getAsString();
  }

  int number(String name) {
    return fields.get(name).getAsInt();
  }

  List<String> texts(String name) {
    List<String> texts = new ArrayList<>();
    fields.getAsJsonArray(name).forEach(text -> texts.add(text.getAsString()));
    return texts;
  }

  /** One of the arrays, as points of some dimension. */
  double[][] points(int array, int dimension) {
    DoubleBuffer values =
        ByteBuffer.wrap(arrays.get(array)).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    double[][] points = new double[values.remaining() / dimension][dimension];
    for (double[] point : points) {
      values.get(point);
    }
    return points;
  }

  void add(double[] values) {
    append(values.length, Double.BYTES).asDoubleBuffer().put(values);
  }

  void add(int[] values) {
    append(values.length, Integer.BYTES).asIntBuffer().put(values);
  }

  /** Adds rows of floats, end to end. An empty row stands for one of NaN. */
  void add(List<float[]> rows, int width) {
    FloatBuffer values =
        append(Math.multiplyExact(rows.size(), width), Float.BYTES).asFloatBuffer();
    for (float[] row : rows) {
      for (int f = 0; f < width; f++) {
        values.put(row.length == 0 ? Float.NaN : row[f]);
      }
    }
  }

  private ByteBuffer append(int count, int bytesEach) {
    byte[] bytes = new byte[Math.multiplyExact(count, bytesEach)];
    arrays.add(bytes);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
