package geodesic.spark.internal.jobs.export;

import geodesic.BadInputException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What to export, and how.
 *
 * @param output the file, whose ending gives the format
 * @param select the columns; empty for the format's default
 * @param matrix whether pairs become a matrix even where that is not the default
 * @param fill what a matrix holds where there is no distance: a number, inf, or max
 * @param rawText whether CSV leaves text that looks like a formula as it is
 */
public record ExportOptions(
    String input,
    String output,
    List<String> select,
    boolean matrix,
    @Nullable String fill,
    boolean rawText,
    boolean overwrite) {
  enum Format {
    CSV,
    JSON_LINES,
    NPY,
    NPZ
  }

  /** Refuses what no table could satisfy. */
  public ExportOptions {
    select = select.stream().distinct().toList();
    if (fill != null && !fill.matches("(?i)nan|inf|max|-?(\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d+)?")) {
      throw new BadInputException("--fill takes a number, inf, nan or max, not '" + fill + "'.");
    }
    if (matrix && !select.isEmpty()) {
      throw new BadInputException("--matrix has no columns to --select. Leave one of them out.");
    }
  }

  Format format() {
    String name = output.toLowerCase(Locale.ROOT);
    if (name.matches("(?s).*\\.csv(\\.gz)?")) {
      return Format.CSV;
    }
    if (name.matches("(?s).*\\.(jsonl|ndjson)(\\.gz)?")) {
      return Format.JSON_LINES;
    }
    if (name.endsWith(".npy") || name.endsWith(".npz")) {
      return name.endsWith(".npy") ? Format.NPY : Format.NPZ;
    }
    throw new BadInputException(
        "--output " + output + " must end in .csv, .jsonl, .csv.gz, .jsonl.gz, .npy or .npz.");
  }

  boolean gzip() {
    return output.toLowerCase(Locale.ROOT).endsWith(".gz");
  }

  /** The name of a file beside an array, such as {@code x.ids.csv} for {@code x.npy}. */
  String beside(String what) {
    return output.substring(0, output.lastIndexOf('.')) + "." + what + ".csv";
  }

  /** The value for entries without a distance. */
  double fillValue(double largest) {
    return switch (fill == null ? "nan" : fill.toLowerCase(Locale.ROOT)) {
      case "nan" -> Double.NaN;
      case "inf" -> Double.POSITIVE_INFINITY;
      case "max" -> largest;
      default -> Double.parseDouble(String.valueOf(fill));
    };
  }
}
