package geodesic.spark.input;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions.Format;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Plans the reading of .npy and IDX files, from their headers alone. */
final class ArrayInput {
  private ArrayInput() {}

  /** An array, with its labels if it has any. */
  private record Labelled(ArrayFile array, @Nullable ArrayFile labels) implements Serializable {}

  static Plan plan(Workers workers, Listing listing, Role role, InputOptions options) {
    Format format = listing.format();
    Set<String> labelFiles = new HashSet<>();
    listing.files().forEach(file -> labelFiles.addAll(labelPaths(file, format)));
    List<InputFile> files =
        listing.files().stream().filter(f -> !labelFiles.contains(f.path())).toList();
    List<Labelled> arrays =
        workers.map(files, Workers.peekCost(files), (storage, file) -> open(storage, file, format));
    ArrayFile first = arrays.get(0).array();
    arrays.forEach(one -> requireAlike(first, one.array(), role));
    long rows = arrays.stream().mapToLong(one -> one.array().rows()).sum();
    long cost = rows * first.dimension() * Double.BYTES;

    boolean labelled = arrays.stream().anyMatch(one -> one.labels() != null);
    boolean pixels =
        first.type().equals("u1") && (format == Format.IDX || first.shape().size() > 1);
    double divisor = pixels && !options.rawPixels() ? 255 : 1;
    List<Part> parts = new ArrayList<>();
    long position = 0;
    for (Labelled one : arrays) {
      ArrayFile array = one.array();
      long step = Math.max(1, workers.partBytes(cost) / ((long) Double.BYTES * array.dimension()));
      if (array.gzip()) {
        // Every part unpacks what comes before it, so there are no more of them than cores.
        step = Math.max(step, array.rows() / workers.cores() + 1);
      }
      for (long from = 0; from < array.rows(); from += step) {
        long to = Math.min(array.rows(), from + step);
        parts.add(
            role == Role.PAIRS
                ? new Pairs(array, from, to)
                : new Points(one, from, to, position + from, divisor, labelled));
      }
      position += array.rows();
    }
    if (role == Role.PAIRS) {
      long bad = first.type().matches("i.|u[124]") ? 0 : countBad(workers, parts, cost, options);
      List<Plan.Field> ends =
          List.of(
              new Plan.Field("source", ValueType.LONG), new Plan.Field("target", ValueType.LONG));
      return new Plan(ends, parts, List.of(), rows - bad, bad, cost, false, List.of());
    }

    List<Plan.Field> fields = new ArrayList<>();
    fields.add(new Plan.Field("id", ValueType.LONG));
    fields.add(new Plan.Field("z", ValueType.VECTOR));
    List<String> notes = new ArrayList<>();
    notes.add("Coordinates: rows of shape " + first.shape() + ". Ids: the row's position from 0.");
    if (labelled) {
      fields.add(new Plan.Field("label", ValueType.LONG));
      List<String> names =
          arrays.stream()
              .map(Labelled::labels)
              .filter(Objects::nonNull)
              .map(l -> l.file().name())
              .toList();
      notes.add("Labels: " + Wording.list(names) + ".");
    }
    if (divisor != 1) {
      notes.add(ImageInput.SCALED);
    }
    requireNoColumns(listing, fields, options);
    return new Plan(fields, parts, first.shape(), rows, 0, cost, true, notes);
  }

  /** Arrays and images have no columns to choose from: an option that names one is a mistake. */
  static void requireNoColumns(Listing listing, List<Plan.Field> fields, InputOptions options) {
    Picker picker =
        new Picker(
            listing.path(),
            fields.stream().map(f -> new Candidate(f.name(), Candidate.Kind.OTHER)).toList());
    options.labelColumns().forEach(label -> picker.require(label, "--label-column"));
    String id = options.idColumn();
    if ((id != null && !id.matches("(?i)id|none"))
        || !options.columns().stream().allMatch("z"::equalsIgnoreCase)) {
      throw new BadInputException(
          "%s is read as %s, which has no named columns. Leave out --columns and --id-column."
              .formatted(listing.path(), listing.format()));
    }
  }

  private static void requireAlike(ArrayFile first, ArrayFile array, Role role) {
    String where = array.file().shown();
    if (role == Role.PAIRS && !array.shape().equals(List.of(2))) {
      throw new BadInputException(
          where
              + " has rows of shape "
              + array.shape()
              + ". Pairs need two columns: source and target.");
    }
    if (array.shape().isEmpty()) {
      throw new BadInputException(
          where + " has one axis only, as labels do. Points need the shape (rows, coordinates).");
    }
    if (!array.shape().equals(first.shape())
        || array.isIntegral() != first.isIntegral()
        || (array.isIntegral() && !array.type().equals(first.type()))) {
      throw new BadInputException(
          "%s has rows of shape %s and type %s, but %s has %s and %s. Files that are read together must agree."
              .formatted(
                  where,
                  array.shape(),
                  array.type(),
                  first.file().name(),
                  first.shape(),
                  first.type()));
    }
  }

  /** The labels of train-images-idx3-ubyte are in train-labels-idx1-ubyte, packed or not. */
  private static List<String> labelPaths(InputFile file, Format format) {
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

  private static Labelled open(Storage storage, InputFile file, Format format) {
    ArrayFile array = ArrayFile.read(storage, file, format);
    for (String candidate : labelPaths(file, format)) {
      Path path = new Path(candidate);
      long length;
      try {
        length = storage.fileSystem(path).getFileStatus(path).getLen();
      } catch (FileNotFoundException e) {
        continue;
      } catch (IOException e) {
        throw file.unreadable(e);
      }
      ArrayFile labels =
          ArrayFile.read(storage, new InputFile(candidate, path.getName(), length), format);
      if (labels.rows() != array.rows() || labels.dimension() != 1 || !labels.isIntegral()) {
        throw new BadInputException(
            "%s should hold one whole number for each of the %s of %s, but has %s. Replace it, or move it away."
                .formatted(
                    labels.file().shown(),
                    Wording.count(array.rows(), "row"),
                    file.name(),
                    Wording.count(labels.rows(), "row")));
      }
      return new Labelled(array, labels);
    }
    return new Labelled(array, null);
  }

  private static long countBad(Workers workers, List<Part> parts, long cost, InputOptions options) {
    Workers.Task<Part, Long> count =
        (storage, part) -> {
          long[] bad = {0};
          part.forEach(
              storage,
              entry -> {
                if (entry instanceof Entry.Bad row) {
                  if (!options.skipBadRows()) {
                    throw row.refusal();
                  }
                  bad[0]++;
                }
              });
          return bad[0];
        };
    return workers.map(parts, cost, count).stream().mapToLong(Long::longValue).sum();
  }

  private record Points(
      Labelled source, long from, long to, long firstId, double divisor, boolean labelled)
      implements Part {
    @Override
    public Cursor open(Storage storage) {
      ArrayRows rows = new ArrayRows(storage, source.array(), from, to);
      ArrayFile labelFile = source.labels();
      ArrayRows labels = labelFile == null ? null : new ArrayRows(storage, labelFile, from, to);
      int dimension = source.array().dimension();
      return new Cursor() {
        private long id = firstId;

        @Override
        public @Nullable Entry next() {
          if (!rows.advance()) {
            return null;
          }
          double[] point = new double[dimension];
          for (int i = 0; i < dimension; i++) {
            double value = rows.real(i);
            point[i] = Double.isFinite(value) ? value / divisor : Double.NaN;
          }
          @Nullable Object[] values = new Object[labelled ? 3 : 2];
          values[0] = id++;
          values[1] = point;
          if (labels != null && labels.advance()) {
            values[2] = labels.whole(0);
          }
          return new Entry.Values(values);
        }

        @Override
        public void close() {
          rows.close();
          if (labels != null) {
            labels.close();
          }
        }
      };
    }
  }

  private record Pairs(ArrayFile array, long from, long to) implements Part {
    @Override
    public Cursor open(Storage storage) {
      ArrayRows rows = new ArrayRows(storage, array, from, to);
      return new Cursor() {
        private long row = from;

        @Override
        public @Nullable Entry next() {
          if (!rows.advance()) {
            return null;
          }
          row++;
          Long source = rows.whole(0);
          Long target = rows.whole(1);
          if (source != null && target != null) {
            return new Entry.Values(new Object[] {source, target});
          }
          String text = rows.real(0) + ", " + rows.real(1);
          return new Entry.Bad(
              array.file().shown(), "row", row, text + " are not two whole numbers", text);
        }

        @Override
        public void close() {
          rows.close();
        }
      };
    }
  }
}
