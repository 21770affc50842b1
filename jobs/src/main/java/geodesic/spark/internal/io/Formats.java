package geodesic.spark.internal.io;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions.Format;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a file's format from its name or its first bytes. */
public final class Formats {

  /** Enough for each format's signature, and for the name of a zip file's first member. */
  private static final int HEAD_BYTES = 512;

  /** Text may hold a stray control character, and binary data holds many. */
  private static final int MOST_CONTROL_CHARACTERS = 4;

  private static final Pattern IDX_NAME = Pattern.compile(".*([-._]idx\\d?([-._]\\w+)?|-ubyte)");

  /** A line of libsvm: any labels, and pairs of an index and a value. */
  private static final Pattern LIBSVM_LINE =
      Pattern.compile("[^\\s:]*+(\\s*+(?:qid|\\d++):[-+\\d.eE]++)*+\\s*+");

  private static final String LFS_POINTER = "version https://git-lfs";

  private Formats() {}

  public static String extension(InputFile file) {
    String name = plainName(file);
    return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
  }

  public static @Nullable Format byName(InputFile file) {
    return switch (extension(file)) {
      case "parquet", "parq", "pq" -> Format.PARQUET;
      case "csv", "tsv", "tab" -> Format.CSV;
      case "jsonl", "ndjson", "json" -> Format.JSONL;
      case "npy" -> Format.NPY;
      case "npz" -> Format.NPZ;
      case "safetensors" -> Format.SAFETENSORS;
      case "fvecs", "ivecs", "bvecs" -> Format.FVECS;
      case "mtx" -> Format.MTX;
      case "libsvm", "svm", "svmlight" -> Format.LIBSVM;
      case "png", "jpg", "jpeg" -> Format.IMAGES;
      default -> IDX_NAME.matcher(plainName(file)).matches() ? Format.IDX : null;
    };
  }

  /** Binary formats announce themselves. Anything else is taken for text, if it can be text. */
  static Format byContent(Storage storage, InputFile file) {
    byte[] bytes = storage.head(file, HEAD_BYTES);
    String head = new String(bytes, StandardCharsets.ISO_8859_1);
    if (byName(file) == Format.FVECS && !head.startsWith(LFS_POINTER)) {
      return Format.FVECS;
    } else if (head.matches("(?s)PK\\x03\\x04.{26}[^\\x00]*?\\.npy.*")) {
      return Format.NPZ;
    } else if (head.matches("(?s).{8}\\{[\"}].*")
        && (head.startsWith("\0\0\0\0", 4) || byName(file) == Format.SAFETENSORS)) {
      return Format.SAFETENSORS;
    } else if (head.startsWith("PAR1") && !head.matches("(?s)PAR1[\\w,;\\t ].*")) {
      return Format.PARQUET;
    } else if (head.startsWith("\u0093NUMPY")) {
      return Format.NPY;
    } else if (isImage(bytes)) {
      return Format.IMAGES;
    } else if (head.matches("(?s)\\x00\\x00[\\x08\\x09\\x0b-\\x0e][\\x01-\\x08].*")) {
      return Format.IDX;
    } else if (head.matches("(?is)%%?MatrixMarket\\s.*")) {
      return Format.MTX;
    } else if (isLibsvm(head)) {
      return Format.LIBSVM;
    }
    String advice = advice(head, wideCharset(bytes) != null);
    if (advice != null) {
      throw new BadInputException(file.shown() + " " + advice);
    }
    Format named = byName(file);
    if (named == Format.JSONL || named == Format.CSV || named == Format.LIBSVM) {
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

  /**
   * The UTF-16 or UTF-32 form of a text, by its byte-order mark or by where the zero bytes of the
   * first two characters are.
   */
  public static @Nullable String wideCharset(byte[] head) {
    String start = new String(head, 0, Math.min(4, head.length), StandardCharsets.ISO_8859_1);
    if (start.matches("(\\xff\\xfe|[^\\x00]\\x00)\\x00\\x00")) {
      return "UTF-32LE";
    } else if (start.matches("\\x00\\x00(\\xfe\\xff|\\x00[^\\x00])")) {
      return "UTF-32BE";
    } else if (start.matches("(?s)\\xff\\xfe.*|([\\t-~]\\x00){2}")) {
      return "UTF-16LE";
    }
    return start.matches("(?s)\\xfe\\xff.*|(\\x00[\\t-~]){2}") ? "UTF-16BE" : null;
  }

  public static boolean isImage(byte[] bytes) {
    String head = new String(bytes, 0, Math.min(4, bytes.length), StandardCharsets.ISO_8859_1);
    return head.startsWith("\u0089PNG") || head.startsWith("\u00ff\u00d8\u00ff");
  }

  /** The last word of the head may be cut short, and is left out. */
  private static boolean isLibsvm(String head) {
    List<String> lines =
        head.replaceFirst("\\s\\S*+\\z", "")
            .lines()
            .map(line -> line.replaceFirst("#.*", ""))
            .toList();
    return lines.stream().allMatch(LIBSVM_LINE.asMatchPredicate())
        && lines.stream().anyMatch(line -> line.matches("[^\\s:]*+\\s.*:.*"));
  }

  private static @Nullable String advice(String head, boolean wideText) {
    if (head.startsWith("PK\3\4") || head.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      return "is an archive or a workbook (zip, pt, Excel). Unpack it, or save the table as"
          + " CSV, Parquet or, with numpy.save, as .npy.";
    } else if (head.matches("(?s)(BZh\\d1AY|\\xfd7zXZ|\\x28\\xb5\\x2f\\xfd|\\x04\\x22M\\x18).*")) {
      return "is compressed with something other than gzip. Unpack it, or use gzip.";
    } else if (head.startsWith(LFS_POINTER)) {
      return "is a Git LFS pointer, not the data. Run git lfs pull.";
    } else if (head.startsWith("\u00ff\u00ff\u00ff\u00ff") || head.startsWith("ARROW1")) {
      return "is an Arrow or Feather file. Save it as Parquet; in Python: dataset.to_parquet(path).";
    } else if (head.matches("(?s)\\d+ \\d+\n.*[\\x00-\\x08].*")) {
      return "is in the binary form of word2vec. Save it as text; in gensim: save_word2vec_format(path).";
    } else if (head.startsWith("\u0089HDF")) {
      return "is an HDF5 file. Save its points as .npy; for AnnData: numpy.save('points.npy', anndata.read_h5ad(path).obsm['X_pca']), and else: numpy.save('points.npy', h5py.File(path)[name][:]).";
    } else if (!wideText
        && (head.matches("(?s)\\x80[\\x02-\\x05].*")
            || head.chars().filter(c -> c > 0 && c < 9).count() > MOST_CONTROL_CHARACTERS)) {
      return "is in a binary format that cannot be read. Use Parquet, CSV, JSON Lines, .npy, .npz, IDX,"
          + " PNG or JPEG.";
    }
    return null;
  }

  private static String plainName(InputFile file) {
    return file.baseName().toLowerCase(Locale.ROOT).replaceFirst("\\.(gz|gzip)$", "");
  }
}
