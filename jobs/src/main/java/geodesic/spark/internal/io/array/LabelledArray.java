package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.InputOptions.Format;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;

/**
 * The array of a file that holds the coordinates, with the columns that belong to its rows.
 *
 * @param notes what became of the file's other arrays
 */
record LabelledArray(ArrayFile array, List<SideColumn> columns, List<String> notes)
    implements LabelledRows, Serializable {
  private static final List<String> USUAL_NAMES =
      List.of("z", "(latent|emb|embedding|feature|vector|code)s?", "x|data|images?|points");

  @Override
  public boolean takesColumns() {
    return !array.name().isEmpty();
  }

  static LabelledArray open(Storage storage, InputFile file, Format format, InputOptions options) {
    ArrayHeaders.Found found = ArrayHeaders.read(storage, file, format);
    if (format != Format.NPZ && format != Format.SAFETENSORS) {
      ArrayFile array = found.arrays().get(0);
      return options.labels() == null
          ? withIdxLabels(storage, array, format)
          : new LabelledArray(array, List.of(), List.of());
    }
    if (ScipyMatrix.isAmong(found)) {
      throw new BadInputException(
          file.shown()
              + " is a sparse matrix, and the first file is not. Files that are read together must agree.");
    }
    ArrayFile chosen = choose(file, found, options.columns());
    List<SideColumn> columns = new ArrayList<>();
    List<String> left = new ArrayList<>(found.unread());
    for (ArrayFile other : found.arrays()) {
      if (other.isColumn() && other.rows() == chosen.rows() && !other.equals(chosen)) {
        columns.add(SideColumn.of(storage, other.name(), other));
      } else if (!other.equals(chosen)) {
        left.add(other.name());
      }
    }
    List<String> notes =
        left.isEmpty()
            ? List.of()
            : List.of("Not read from " + file.name() + ": " + Wording.list(left) + ".");
    return new LabelledArray(chosen, columns, notes);
  }

  private static ArrayFile choose(InputFile file, ArrayHeaders.Found found, List<String> stated) {
    List<ArrayFile> tables =
        found.arrays().stream().filter(a -> !a.isText() && !a.shape().isEmpty()).toList();
    List<ArrayFile> likely =
        tables.stream().filter(a -> !a.isColumn() || tables.size() == 1).toList();
    if (!stated.isEmpty()) {
      likely =
          tables.stream()
              .filter(a -> stated.size() == 1 && a.name().equalsIgnoreCase(stated.get(0)))
              .toList();
    }
    for (String usual : USUAL_NAMES) {
      List<ArrayFile> named =
          likely.stream().filter(a -> Candidate.key(a.name()).matches(usual)).toList();
      likely = named.isEmpty() ? likely : named;
    }
    // An array that cannot be read may be the one that is meant.
    boolean doubt = stated.isEmpty() && found.unread().stream().anyMatch(Candidate::namesContent);
    if (likely.size() == 1 && !doubt) {
      return likely.get(0);
    }
    String unread =
        found.unread().isEmpty()
            ? ""
            : " The type of " + Wording.list(found.unread()) + " cannot be read: save float32.";
    throw new BadInputException(
        tables.isEmpty()
            ? file.shown() + " has no array of the shape (rows, coordinates)." + unread
            : "%s has the arrays %s. Name one of them with --columns.%s"
                .formatted(
                    file.shown(),
                    Wording.list(tables.stream().map(ArrayFile::name).toList()),
                    unread));
  }

  /** The labels of train-images-idx3-ubyte are in train-labels-idx1-ubyte, packed or not. */
  static List<String> idxLabelPaths(InputFile file, Format format) {
    String name = file.baseName();
    if (format != Format.IDX || !name.contains("images")) {
      return List.of();
    }
    String labels =
        file.path().substring(0, file.path().length() - name.length())
            + name.replace("images", "labels")
                .replaceFirst("idx\\d", "idx1")
                .replaceFirst("\\.gz$", "");
    return List.of(labels, labels + ".gz");
  }

  private static LabelledArray withIdxLabels(Storage storage, ArrayFile array, Format format) {
    for (String candidate : idxLabelPaths(array.file(), format)) {
      Path path = new Path(candidate);
      InputFile file;
      try {
        file =
            new InputFile(
                candidate, path.getName(), storage.fileSystem(path).getFileStatus(path).getLen());
      } catch (FileNotFoundException e) {
        continue;
      } catch (IOException e) {
        throw array.file().unreadable(e);
      }
      SideColumn labels = LabelFile.array(storage, file, format);
      LabelFile.requireRows(file, labels.rows(), array.rows());
      return new LabelledArray(array, List.of(labels), List.of("Labels: " + file.name() + "."));
    }
    return new LabelledArray(array, List.of(), List.of());
  }
}
