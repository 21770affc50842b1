package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.InputOptions.Format;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Origin;
import geodesic.spark.internal.io.Part;
import geodesic.spark.internal.io.Plan;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.ValueType;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.Workers;
import geodesic.spark.internal.io.image.ImageSurvey;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Plans the reading of files of arrays, from their headers and their labels. */
public final class ArrayInput {
  private ArrayInput() {}

  public static Plan plan(Workers workers, Listing listing, Role role, InputOptions options) {
    Format format = listing.format();
    Set<String> labelFiles = new HashSet<>();
    listing.files().forEach(file -> labelFiles.addAll(LabelledArray.idxLabelPaths(file, format)));
    String labels = options.labels();
    if (labels != null) {
      Listing.of(workers.storage(), labels, null)
          .files()
          .forEach(file -> labelFiles.add(file.path()));
    }
    List<InputFile> files =
        listing.files().stream().filter(f -> !labelFiles.contains(f.path())).toList();
    if (files.isEmpty()) {
      throw new BadInputException("--labels names the input itself. Give the file of its labels.");
    }
    if (SparseInput.isSparse(workers.storage(), files.get(0), format)) {
      return SparseInput.plan(workers, listing, files, role, options);
    }
    List<LabelledArray> arrays =
        workers.map(
            files,
            Workers.peekCost(files),
            (storage, file) -> LabelledArray.open(storage, file, format, options));
    ArrayFile first = arrays.get(0).array();
    arrays.forEach(one -> requireAlike(first, one.array(), role));
    long rows = arrays.stream().mapToLong(one -> one.array().rows()).sum();
    long cost = rows * first.dimension() * Double.BYTES;

    List<SideColumn> given =
        labels == null ? List.of() : LabelFile.read(workers.storage(), labels, rows, options);
    ArrayColumns columns = new ArrayColumns(listing, arrays, given, options);
    boolean pixels =
        first.type().equals("u1") && (format == Format.IDX || first.shape().size() > 1);
    double divisor = pixels && !options.rawPixels() ? 255 : 1;
    List<Part> parts = new ArrayList<>();
    long position = 0;
    for (LabelledArray one : arrays) {
      ArrayFile array = one.array();
      long step = Math.max(1, workers.partBytes(cost) / ((long) Double.BYTES * array.dimension()));
      if (array.content().packed()) {
        // Every part unpacks what comes before it, so there are no more of them than cores.
        step = Math.max(step, array.rows() / workers.cores() + 1);
      }
      for (long from = 0; from < array.rows(); from += step) {
        long to = Math.min(array.rows(), from + step);
        parts.add(
            role.isPairs()
                ? new Pairs(array, from, to)
                : new PointPart(
                    new DenseRun(array, from, to, divisor),
                    position + from,
                    columns.slice(one, position, from, to)));
      }
      position += array.rows();
    }
    if (role.isPairs()) {
      long bad = first.type().matches("i.|u[124]") ? 0 : countBad(workers, parts, cost, options);
      List<Plan.Field> ends =
          List.of(
              new Plan.Field("source", ValueType.LONG), new Plan.Field("target", ValueType.LONG));
      return new Plan(
          ends, parts, List.of(), rows - bad, bad, cost, false, Origin.STORED, List.of());
    }

    List<String> notes = new ArrayList<>();
    String name = first.name().isEmpty() ? "" : Wording.quote(first.name()) + ", in ";
    notes.add("Coordinates: " + name + "rows of shape " + first.shape() + ". " + columns.note());
    arrays.stream().flatMap(one -> one.notes().stream()).limit(3).forEach(notes::add);
    if (divisor != 1) {
      notes.add(ImageSurvey.SCALED);
    }
    return new Plan(
        columns.fields(),
        parts,
        first.shape(),
        rows,
        0,
        cost,
        !columns.hasIds(),
        columns.origin(List.of()),
        notes);
  }

  private static void requireAlike(ArrayFile first, ArrayFile array, Role role) {
    String where = array.shown();
    if (array.isText()) {
      throw new BadInputException(where + " holds text, not real numbers.");
    }
    if (role.isPairs() && !array.shape().equals(List.of(2))) {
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

  private record DenseRun(ArrayFile array, long from, long to, double divisor)
      implements PointPart.Source {
    @Override
    public PointPart.Points open(Storage storage) {
      ArrayRows rows = new ArrayRows(storage, array, from, to);
      int dimension = array.dimension();
      return new PointPart.Points() {
        @Override
        public double @Nullable [] next() {
          if (!rows.advance()) {
            return null;
          }
          double[] point = new double[dimension];
          for (int i = 0; i < dimension; i++) {
            point[i] = rows.real(i) / divisor;
          }
          return point;
        }

        @Override
        public void close() {
          rows.close();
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
