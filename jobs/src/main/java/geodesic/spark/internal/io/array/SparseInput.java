package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Part;
import geodesic.spark.internal.io.Plan;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.Workers;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/**
 * Plans the reading of sparse matrices. The driver holds their entries, and tasks fill in the
 * zeros.
 */
final class SparseInput {
  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})\\.\\.(\\d{1,9})");

  /** The columns that are coordinates. */
  private record Span(int first, int count) {}

  private SparseInput() {}

  static boolean isSparse(Storage storage, InputFile file, InputOptions.Format format) {
    return switch (format) {
      case MTX, LIBSVM -> true;
      case NPZ -> ScipyMatrix.isAmong(ArrayHeaders.read(storage, file, format));
      default -> false;
    };
  }

  static Plan plan(
      Workers workers, Listing listing, List<InputFile> files, Role role, InputOptions options) {
    if (role.isPairs()) {
      throw new BadInputException(
          listing.path() + " is a sparse matrix. Pairs need two columns: source and target.");
    }
    Storage storage = workers.storage();
    List<SparseMatrixFile> matrices = read(storage, files, listing.format());
    long rows = matrices.stream().mapToLong(SparseMatrixFile::rows).sum();
    if (rows == 0) {
      throw new BadInputException(listing.path() + " has no rows.");
    }
    boolean isLibsvm = listing.format() == InputOptions.Format.LIBSVM;
    Span span = isLibsvm ? indices(listing, matrices, role, options) : new Span(0, width(matrices));
    String labels = options.labels();
    ArrayColumns columns =
        new ArrayColumns(
            listing,
            matrices,
            labels == null ? List.of() : LabelFile.read(storage, labels, rows, options),
            options);
    long cost = rows * span.count() * Double.BYTES;
    int step = (int) Math.max(1, workers.partBytes(cost) / ((long) Double.BYTES * span.count()));
    List<Part> parts = new ArrayList<>();
    long position = 0;
    for (SparseMatrixFile matrix : matrices) {
      long from = 0;
      for (PointPart.Source run : matrix.runs(step, span.first(), span.count())) {
        parts.add(
            new PointPart(
                run,
                position + from,
                columns.slice(matrix, position, from, Math.min(matrix.rows(), from + step))));
        from += step;
      }
      position += matrix.rows();
    }
    String what =
        isLibsvm
            ? "the indices %d..%d of libsvm"
                .formatted(span.first(), span.first() + span.count() - 1)
            : "the " + Wording.count(span.count(), "column") + " of a sparse matrix";
    List<String> notes = new ArrayList<>(List.of("Coordinates: " + what + ". " + columns.note()));
    if (hasBarcodes(storage, files.get(0))) {
      notes.add(
          "Warning: the points are the matrix's rows, which are genes in the output of Cell Ranger. For cells, save its transpose.");
    }
    // A file of libsvm does not say its width, so a model keeps the indices as the names of
    // columns.
    List<String> names =
        IntStream.range(span.first(), span.first() + (isLibsvm ? span.count() : 0))
            .mapToObj(Integer::toString)
            .toList();
    return new Plan(
        columns.fields(),
        parts,
        List.of(span.count()),
        rows,
        0,
        cost,
        !columns.hasIds(),
        columns.origin(names),
        notes);
  }

  private static List<SparseMatrixFile> read(
      Storage storage, List<InputFile> files, InputOptions.Format format) {
    List<SparseMatrixFile> matrices = new ArrayList<>();
    int room = SizeLimits.SPARSE_ENTRIES;
    for (InputFile file : files) {
      SparseMatrixFile matrix = new SparseMatrixFile(file, room);
      if (format == InputOptions.Format.NPZ) {
        ScipyMatrix.read(storage, matrix);
      } else {
        try (SparseText text = new SparseText(storage, matrix)) {
          if (format == InputOptions.Format.MTX) {
            text.readMatrixMarket();
          } else {
            text.readLibsvm();
          }
        }
      }
      room -= Math.max(matrix.entries(), matrix.rows());
      matrices.add(matrix);
    }
    return matrices;
  }

  private static int width(List<SparseMatrixFile> matrices) {
    SparseMatrixFile first = matrices.get(0);
    for (SparseMatrixFile matrix : matrices) {
      if (matrix.width() != first.width()) {
        throw new BadInputException(
            "%s has %d columns, but %s has %d. Files that are read together must agree."
                .formatted(
                    matrix.file().shown(), matrix.width(), first.file().name(), first.width()));
      }
    }
    return first.width();
  }

  /**
   * The stated indices, or the fitted ones, or else from 1 to the greatest; from 0 if that occurs.
   */
  private static Span indices(
      Listing listing, List<SparseMatrixFile> matrices, Role role, InputOptions options) {
    int least = matrices.stream().mapToInt(SparseMatrixFile::firstColumn).min().orElseThrow();
    int greatest = matrices.stream().mapToInt(SparseMatrixFile::width).max().orElseThrow() - 1;
    List<String> fitted = role.fitted();
    String wanted =
        !options.columns().isEmpty()
            ? String.join(",", options.columns())
            : fitted.isEmpty() ? "" : fitted.get(0) + ".." + fitted.get(fitted.size() - 1);
    Matcher range = RANGE.matcher(wanted);
    if (!range.matches() && !options.columns().isEmpty()) {
      throw new BadInputException(
          "--columns takes one range of indices for libsvm, such as 1..64, not " + wanted + ".");
    }
    int first = range.matches() ? Integer.parseInt(range.group(1)) : Math.min(1, least);
    int last = range.matches() ? Integer.parseInt(range.group(2)) : greatest;
    if (least < first || greatest > last) {
      throw new BadInputException(
          "%s has indices from %d to %d, where %s are expected. Train with a --columns range that holds all."
              .formatted(listing.path(), least, greatest, wanted));
    }
    return new Span(
        first, SizeLimits.dimension(List.of(last - first + 1), listing.path(), "Reduce it first."));
  }

  private static boolean hasBarcodes(Storage storage, InputFile file) {
    if (!file.baseName().contains("matrix.mtx")) {
      return false;
    }
    Path barcodes =
        new Path(
            new Path(file.path()).getParent(),
            new Path(null, null, file.baseName().replace("matrix.mtx", "barcodes.tsv")));
    try {
      return storage.fileSystem(barcodes).exists(barcodes);
    } catch (AccessControlException | AccessDeniedException e) {
      // A user may be allowed the input, and nothing beside it.
      return false;
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }
}
