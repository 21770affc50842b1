package geodesic.spark.internal.io.parquet;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What pandas and the library datasets say of a Parquet file in its footer.
 *
 * @param range the index of pandas, if that is a range of as many numbers as the file has rows
 * @param indexColumns the stored columns that pandas shows as the index
 * @param classColumns the columns of the type ClassLabel, in which a negative number is no class
 */
record LibraryMetadata(@Nullable Range range, List<String> indexColumns, List<String> classColumns)
    implements Serializable {
  /** A RangeIndex, which is stored in no column. Its name may be empty. */
  record Range(String name, long start, long step, long rows) implements Serializable {
    long least() {
      return Math.min(start, start + step * (rows - 1));
    }

    long greatest() {
      return Math.max(start, start + step * (rows - 1));
    }
  }

  static LibraryMetadata read(Map<String, String> keys, long rows) {
    JsonNode index = json(keys.get("pandas")).path("index_columns");
    Range range = null;
    List<String> indexColumns = new ArrayList<>();
    for (JsonNode level : index) {
      long start = level.path("start").asLong();
      long stop = level.path("stop").asLong();
      long step = level.path("step").asLong();
      if (level.isTextual()) {
        indexColumns.add(level.asText());
      } else if (step != 0 && length(start, stop, step) == rows) {
        // A range of another length is stale, as after a filter in pyarrow. pandas ignores it too.
        range = new Range(level.path("name").asText(""), start, step, rows);
      }
    }
    List<String> classColumns = new ArrayList<>();
    JsonNode features = json(keys.get("huggingface")).at("/info/features");
    features
        .fieldNames()
        .forEachRemaining(
            name -> {
              if (features.path(name).path("_type").asText().equals("ClassLabel")) {
                classColumns.add(name);
              }
            });
    return new LibraryMetadata(range, indexColumns, classColumns);
  }

  /** The length of Python's range(start, stop, step), which is a division rounded up. */
  private static long length(long start, long stop, long step) {
    return -Math.floorDiv(start - stop, step);
  }

  /** These entries are optional, so one that is no JSON counts as absent. */
  private static JsonNode json(@Nullable String text) {
    try {
      return text == null ? MissingNode.getInstance() : new ObjectMapper().readTree(text);
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }
}
