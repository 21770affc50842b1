package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** The entries of one sparse matrix, which are added in any order and then taken by rows. */
final class SparseMatrixFile implements LabelledRows {
  private final InputFile file;
  private final int room;
  private final List<SideColumn> sideColumns = new ArrayList<>();
  private int[] rowOf = new int[1024];
  private int[] columnOf = new int[rowOf.length];
  private double[] values = new double[rowOf.length];
  private int entries;
  private int rows;
  private int width;

  /** Whether the file states its shape. Otherwise its entries imply one. */
  private boolean hasShape;

  /** {@code room} is the number of entries that the files before it have left of the limit. */
  SparseMatrixFile(InputFile file, int room) {
    this.file = file;
    this.room = room;
  }

  /** Takes the shape that the file states. */
  void shape(long rowCount, long columnCount) {
    width =
        SizeLimits.dimension(
            List.of(columnCount),
            "The sparse matrix " + file.shown(),
            "Reduce it first, as with TruncatedSVD.");
    rows(rowCount);
    hasShape = true;
  }

  void rows(long count) {
    requireRoom(count);
    rows = (int) count;
  }

  /** Adds to the value at a row and a column, both from 0. */
  void add(long row, long column, double value) {
    if (row < 0 || column < 0 || (hasShape && (row >= rows || column >= width))) {
      throw damaged("an entry lies outside its %d rows and %d columns".formatted(rows, width));
    }
    if (column >= width) {
      width =
          SizeLimits.dimension(
              List.of(column + 1),
              "The sparse matrix " + file.shown(),
              "Reduce it first, as with TruncatedSVD.");
    }
    requireRoom(entries + 1L);
    if (entries == values.length) {
      int grown = (int) Math.min(room, 2L * entries);
      rowOf = Arrays.copyOf(rowOf, grown);
      columnOf = Arrays.copyOf(columnOf, grown);
      values = Arrays.copyOf(values, grown);
    }
    rowOf[entries] = (int) row;
    columnOf[entries] = (int) column;
    values[entries++] = value;
  }

  void requireRoom(long count) {
    if (count > room) {
      throw new BadInputException(
          "With %s the sparse input is above the limit of %s entries or rows. Save it as Parquet, with a column of MLlib's or pgvector's sparse vectors."
              .formatted(file.shown(), SizeLimits.SPARSE_ENTRIES));
    }
  }

  BadInputException damaged(String why) {
    return new BadInputException(
        file.shown() + " is a damaged sparse matrix: " + why + ". Save it again.");
  }

  InputFile file() {
    return file;
  }

  int rows() {
    return rows;
  }

  int width() {
    return width;
  }

  int entries() {
    return entries;
  }

  /** The first column that has an entry. */
  int firstColumn() {
    return Arrays.stream(columnOf, 0, entries).min().orElse(Integer.MAX_VALUE);
  }

  @Override
  public List<SideColumn> columns() {
    return sideColumns;
  }

  @Override
  public boolean takesColumns() {
    return !hasShape;
  }

  /**
   * The rows in runs of {@code step}, as points of {@code dimension} values from the column {@code
   * first} on.
   */
  List<PointPart.Source> runs(int step, int first, int dimension) {
    int[] next = new int[rows];
    for (int entry = 0; entry < entries; entry++) {
      next[rowOf[entry]]++;
    }
    List<Run> runs = new ArrayList<>();
    for (int from = 0; from < rows; from += step) {
      int[] starts = new int[Math.min(step, rows - from) + 1];
      for (int row = 0; row + 1 < starts.length; row++) {
        starts[row + 1] = starts[row] + next[from + row];
        next[from + row] = starts[row];
      }
      int size = starts[starts.length - 1];
      runs.add(new Run(starts, new int[size], new double[size], dimension));
    }
    for (int entry = 0; entry < entries; entry++) {
      Run run = runs.get(rowOf[entry] / step);
      int place = next[rowOf[entry]]++;
      run.columns[place] = columnOf[entry] - first;
      run.values[place] = values[entry];
    }
    return List.copyOf(runs);
  }

  /** Rows in the compressed sparse row format. Entries of one place add up, as in SciPy. */
  private record Run(int[] starts, int[] columns, double[] values, int dimension)
      implements PointPart.Source {
    @Override
    public PointPart.Points open(Storage storage) {
      Iterator<double[]> points =
          IntStream.range(0, starts.length - 1).mapToObj(this::point).iterator();
      return () -> points.hasNext() ? points.next() : null;
    }

    private double[] point(int row) {
      double[] point = new double[dimension];
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        point[columns[entry]] += values[entry];
      }
      return point;
    }
  }
}
