package geodesic.spark.internal.io.stored;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.Manifest;
import geodesic.spark.internal.io.output.OutputFolder;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * What a finished folder says of itself in {@code _geodesic.json}. One that something else wrote
 * has an empty kind, and no options or counts.
 */
public record StoredRecord(String kind, Map<String, String> options, Map<String, Long> counts) {

  /**
   * Reads a folder's record.
   *
   * @throws BadInputException if the folder is missing or unfinished, or the record unusable
   */
  public static StoredRecord read(Configuration hadoop, Path folder) {
    String name = HadoopFiles.display(folder);
    FileStatus status = HadoopFiles.status(hadoop, folder);
    if (status == null) {
      throw new BadInputException("There is no folder " + name + ".");
    }
    if (!status.isDirectory()) {
      throw new BadInputException(name + " is a file. Name the folder that a command wrote.");
    }
    if (HadoopFiles.status(hadoop, new Path(folder, OutputFolder.UNFINISHED)) != null) {
      throw new BadInputException(
          name + " is unfinished: its job is running, or failed. Let that job finish first.");
    }
    Path file = new Path(folder, Manifest.NAME);
    if (HadoopFiles.status(hadoop, file) == null) {
      return new StoredRecord("", Map.of(), Map.of());
    }
    return Manifest.read(
        HadoopFiles.read(hadoop, file),
        HadoopFiles.display(file),
        "Run the job that wrote it again.",
        json ->
            new StoredRecord(
                json.get("kind").getAsString(),
                entries(json.getAsJsonObject("options"), JsonElement::getAsString),
                entries(json.getAsJsonObject("counts"), JsonElement::getAsLong)));
  }

  private static <T> Map<String, T> entries(JsonObject json, Function<JsonElement, T> value) {
    Map<String, T> entries = new TreeMap<>();
    json.entrySet().forEach(entry -> entries.put(entry.getKey(), value.apply(entry.getValue())));
    return entries;
  }
}
