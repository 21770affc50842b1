package geodesic.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.BadInputException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The safetensors format: the length of a JSON header as 8 bytes, the header, then the tensors'
 * little-endian bytes.
 */
public final class Safetensors {
  private static final Gson GSON = new Gson();

  private Safetensors() {}

  /** The bytes of a file that holds the tensors, in the map's order. */
  public static byte[] write(Map<String, Tensor> tensors) {
    JsonObject header = new JsonObject();
    int size = 0;
    for (Map.Entry<String, Tensor> named : tensors.entrySet()) {
      Tensor tensor = named.getValue();
      int end = Math.addExact(size, tensor.bytes().remaining());
      JsonObject entry = new JsonObject();
      entry.addProperty("dtype", tensor.type().name());
      entry.add("shape", GSON.toJsonTree(tensor.shape()));
      entry.add("data_offsets", GSON.toJsonTree(new int[] {size, end}));
      header.add(named.getKey(), entry);
      size = end;
    }
    String json = header.toString();
    // The format pads the header with spaces to a multiple of eight bytes.
    int padding = Math.floorMod(-json.getBytes(UTF_8).length, Long.BYTES);
    byte[] text = (json + " ".repeat(padding)).getBytes(UTF_8);
    ByteBuffer file = ByteBuffer.allocate(8 + text.length + size).order(ByteOrder.LITTLE_ENDIAN);
    file.putLong(text.length).put(text);
    tensors.values().forEach(tensor -> file.put(tensor.bytes()));
    return file.array();
  }

  /**
   * The tensors of a file.
   *
   * @param name what an error calls the file
   * @throws BadInputException if the bytes are cut short or are not safetensors
   */
  public static Map<String, Tensor> read(byte[] bytes, String name) {
    try {
      ByteBuffer file = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      int headerLength = Math.toIntExact(file.getLong());
      JsonObject header =
          JsonParser.parseString(new String(bytes, 8, headerLength, UTF_8)).getAsJsonObject();
      header.remove("__metadata__");
      Map<String, Tensor> tensors = new LinkedHashMap<>();
      for (Map.Entry<String, JsonElement> named : header.entrySet()) {
        JsonObject entry = named.getValue().getAsJsonObject();
        int[] range = GSON.fromJson(entry.get("data_offsets"), int[].class);
        ByteBuffer data = file.slice(8 + headerLength + range[0], range[1] - range[0]);
        tensors.put(named.getKey(), tensor(entry, data));
      }
      return tensors;
    } catch (RuntimeException e) {
      throw new BadInputException(name + " is cut short or is not a safetensors file.", e);
    }
  }

  private static Tensor tensor(JsonObject entry, ByteBuffer data) {
    Tensor.Type type = Tensor.Type.valueOf(entry.get("dtype").getAsString());
    return new Tensor(type, GSON.fromJson(entry.get("shape"), int[].class), data);
  }
}
