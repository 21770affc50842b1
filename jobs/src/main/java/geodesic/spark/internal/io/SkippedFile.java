package geodesic.spark.internal.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import geodesic.spark.input.SkippedRows;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;

/**
 * Keeps bad rows as JSON Lines. They are read again for it, so that memory stays bounded.
 *
 * @param input tells the input from the job's others, for the name of the file
 */
public record SkippedFile(
    Storage storage, String input, Role role, long count, Supplier<Iterator<Entry.Bad>> rows)
    implements SkippedRows {
  private static final int VERSION = 1;

  @Override
  public void save(String folder) {
    if (count == 0) {
      return;
    }
    String name =
        "_skipped_rows_%s_%08x.jsonl"
            .formatted(role.isPairs() ? "pairs" : "points", input.hashCode());
    Path path = new Path(folder, name);
    try (OutputStream out = storage.fileSystem(path).create(path, true);
        JsonGenerator json = new JsonFactory().setRootValueSeparator(null).createGenerator(out)) {
      for (Iterator<Entry.Bad> bad = rows.get(); bad.hasNext(); ) {
        Entry.Bad row = bad.next();
        json.writeStartObject();
        json.writeNumberField("version", VERSION);
        json.writeStringField("file", row.file());
        if (!row.unit().isEmpty()) {
          json.writeNumberField(row.unit(), row.number());
        }
        json.writeStringField("reason", row.reason());
        json.writeStringField("text", row.text());
        json.writeEndObject();
        json.writeRaw('\n');
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + path, e);
    }
  }
}
