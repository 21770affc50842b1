package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import java.util.List;
import java.util.stream.Stream;

/** Reads what scipy.sparse.save_npz writes, in the formats CSR, CSC and COO. */
final class ScipyMatrix {
  private final Storage storage;
  private final ArrayHeaders.Found found;
  private final SparseMatrixFile matrix;

  private ScipyMatrix(Storage storage, SparseMatrixFile matrix) {
    this.storage = storage;
    this.matrix = matrix;
    found = ArrayHeaders.read(storage, matrix.file(), InputOptions.Format.NPZ);
  }

  static boolean isAmong(ArrayHeaders.Found found) {
    return Stream.concat(found.arrays().stream().map(ArrayFile::name), found.unread().stream())
        .toList()
        .containsAll(List.of("data", "format", "shape"));
  }

  static void read(Storage storage, SparseMatrixFile matrix) {
    new ScipyMatrix(storage, matrix).read();
  }

  private void read() {
    String format;
    try (ArrayRows rows = open("format")) {
      format = rows.advance() ? rows.text(0) : "";
    }
    if (!format.matches("csr|csc|coo") || array("shape").rows() != 2) {
      throw new BadInputException(
          "%s is a sparse array of SciPy in the format %s, with %d axes. Save a matrix of two axes with save_npz(path, matrix.tocsr())."
              .formatted(matrix.file().shown(), Wording.quote(format), array("shape").rows()));
    }
    try (ArrayRows shape = open("shape")) {
      matrix.shape(whole(shape), whole(shape));
    }
    matrix.requireRoom(array("data").rows());
    try (ArrayRows data = open("data")) {
      if (format.equals("coo")) {
        readCoordinates(data);
      } else {
        readCompressed(data, format.equals("csr"));
      }
    }
  }

  private void readCoordinates(ArrayRows data) {
    try (ArrayRows rows = open("row");
        ArrayRows columns = open("col")) {
      while (data.advance()) {
        matrix.add(whole(rows), whole(columns), data.real(0));
      }
    }
  }

  private void readCompressed(ArrayRows data, boolean byRows) {
    try (ArrayRows ends = open("indptr");
        ArrayRows indices = open("indices")) {
      long entry = whole(ends);
      for (int line = 0; line < (byRows ? matrix.rows() : matrix.width()); line++) {
        for (long end = whole(ends); entry < end && data.advance(); entry++) {
          long index = whole(indices);
          matrix.add(byRows ? line : index, byRows ? index : line, data.real(0));
        }
      }
    }
    if (matrix.entries() != array("data").rows()) {
      throw matrix.damaged("its indptr does not fit its data");
    }
  }

  private long whole(ArrayRows rows) {
    Long value = rows.advance() ? rows.whole(0) : null;
    if (value == null) {
      throw matrix.damaged("its indices are too few, or are no whole numbers");
    }
    return value;
  }

  private ArrayRows open(String name) {
    return new ArrayRows(storage, array(name), 0, array(name).rows());
  }

  private ArrayFile array(String name) {
    return found.arrays().stream()
        .filter(array -> array.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "%s has no array %s of real numbers, as a sparse matrix of SciPy has. Save every file with save_npz(path, matrix.tocsr().astype('float32'))."
                        .formatted(matrix.file().shown(), Wording.quote(name))));
  }
}
