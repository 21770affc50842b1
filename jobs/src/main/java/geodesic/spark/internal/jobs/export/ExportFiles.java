package geodesic.spark.internal.jobs.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.spark.internal.io.stored.DraftSet;
import geodesic.spark.internal.io.stored.OutputFile;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.apache.hadoop.conf.Configuration;

/** The files of one export, and its summary. No file appears before all are written. */
final class ExportFiles implements Closeable {

  /** Large enough that the cost of each write to a stream does not count. */
  private static final int BUFFER = 1 << 16;

  private final Configuration hadoop;
  private final ExportOptions options;
  private final OutputFile main;
  private final DraftSet drafts = new DraftSet();
  private final OutputStream mainBytes;
  private final List<Writer> writers = new ArrayList<>();
  private final List<CsvWriter> tables = new ArrayList<>();
  private final List<String> summary = new ArrayList<>();
  private final List<String> remarks = new ArrayList<>();

  ExportFiles(Configuration hadoop, ExportOptions options) {
    this.hadoop = hadoop;
    this.options = options;
    main = check(options.output());
    mainBytes = drafts.add(main);
  }

  private OutputFile check(String path) {
    return OutputFile.check(hadoop, path, options.overwrite(), List.of(options.input()));
  }

  /** The main file's bytes. Closing the stream does not make the file appear. */
  OutputStream bytes() {
    return CloseShieldOutputStream.wrap(mainBytes);
  }

  /** The main file as text. */
  Writer text() throws IOException {
    return writer(options.gzip() ? new GZIPOutputStream(bytes(), BUFFER) : bytes());
  }

  /** The main file as CSV. */
  CsvWriter csv() throws IOException {
    return table(text());
  }

  /** A file beside the main one, under a name such as ids, which holds what is described. */
  CsvWriter side(String name, String description) {
    OutputFile file = check(options.beside(name));

    summary.add(description + ": " + file);
    return table(writer(CloseShieldOutputStream.wrap(drafts.add(file))));
  }

  private Writer writer(OutputStream stream) {
    Writer writer = new BufferedWriter(new OutputStreamWriter(stream, UTF_8), BUFFER);
    writers.add(writer);
    return writer;
  }

  private CsvWriter table(Writer writer) {
    CsvWriter table = new CsvWriter(writer, options.rawText());
    tables.add(table);
    return table;
  }

  /** Says what the main file holds. */
  void describe(String contents) {
    summary.add(0, "Exported " + contents + ": " + main);
  }

  void remark(String line) {
    remarks.add(line);
  }

  static String grouped(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** Makes the files appear, and returns the summary. */
  List<String> commit() throws IOException {
    for (Writer writer : writers) {
      writer.close();
    }
    drafts.commit();
    long guarded = tables.stream().mapToLong(CsvWriter::guarded).sum();
    if (guarded > 0) {
      remark(
          grouped(guarded)
              + " text(s) got a leading ' so that a spreadsheet does not run them as formulas."
              + " --raw-text leaves them as they are.");
    }
    summary.addAll(remarks);
    return summary;
  }

  @Override
  public void close() throws IOException {
    drafts.close();
  }
}
