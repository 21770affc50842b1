package geodesic.spark.input;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions.Format;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a file's format from its name or its first bytes. */
final class Formats {
  private static final Pattern IDX_NAME = Pattern.compile(".*([-._]idx\\d?([-._]\\w+)?|-ubyte)");

  private Formats() {}

  static String extension(InputFile file) {
    String name = plainName(file);
    return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
  }

  static @Nullable Format byName(InputFile file) {
    return switch (extension(file)) {
      case "parquet", "parq", "pq" -> Format.PARQUET;
      case "csv", "tsv", "tab" -> Format.CSV;
      case "jsonl", "ndjson", "json" -> Format.JSONL;
      case "npy" -> Format.NPY;
      case "png", "jpg", "jpeg" -> Format.IMAGES;
      default -> IDX_NAME.matcher(plainName(file)).matches() ? Format.IDX : null;
    };
  }

  /** Binary formats announce themselves. Anything else is taken for text, if it can be text. */
  static Format byContent(Storage storage, InputFile file) {
    byte[] bytes = storage.head(file, 512);
    String head = new String(bytes, StandardCharsets.ISO_8859_1);
    if (head.startsWith("PAR1") && !head.matches("(?s)PAR1[\\w,;\\t ].*")) {
      return Format.PARQUET;
    } else if (head.startsWith("\u0093NUMPY")) {
      return Format.NPY;
    } else if (head.startsWith("\u0089PNG") || head.startsWith("\u00ff\u00d8\u00ff")) {
      return Format.IMAGES;
    } else if (head.matches("(?s)\\x00\\x00[\\x08\\x09\\x0b-\\x0e][\\x01-\\x08].*")) {
      return Format.IDX;
    }
    String advice = advice(head, TextDecoder.wideCharset(bytes) != null);
    if (advice != null) {
      throw new BadInputException(file.shown() + " " + advice);
    }
    Format named = byName(file);
    if (named == Format.JSONL || named == Format.CSV) {
      return named;
    }
    if (named != null) {
      throw new BadInputException(
          "%s does not start as %s should: it begins with %s. Copy it again, or give --format."
              .formatted(file.shown(), named, Wording.quote(head)));
    }
    return head.matches("(?s)[\\s\\x00\\xef\\xbb\\xbf\\xfe\\xff]*\\{\\x00*\".*")
        ? Format.JSONL
        : Format.CSV;
  }

  private static @Nullable String advice(String head, boolean wideText) {
    if (head.startsWith("PK\3\4") || head.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      return "is an archive or a workbook (zip, npz, pt, Excel). Unpack it, or save the table as"
          + " CSV, Parquet or, with numpy.save, as .npy.";
    } else if (head.matches("(?s)(BZh\\d1AY|\\xfd7zXZ|\\x28\\xb5\\x2f\\xfd|\\x04\\x22M\\x18).*")) {
      return "is compressed with something other than gzip. Unpack it, or use gzip.";
    } else if (head.startsWith("version https://git-lfs")) {
      return "is a Git LFS pointer, not the data. Run git lfs pull.";
    } else if (!wideText
        && (head.matches("(?s)(\\x89HDF|\\x80[\\x02-\\x05]|ARROW1).*")
            || head.chars().filter(c -> c > 0 && c < 9).count() > 4)) {
      return "is in a binary format that cannot be read. Use Parquet, CSV, JSON Lines, .npy, IDX,"
          + " PNG or JPEG.";
    }
    return null;
  }

  private static String plainName(InputFile file) {
    return file.baseName().toLowerCase(Locale.ROOT).replaceFirst("\\.(gz|gzip)$", "");
  }
}
