package geodesic.spark.internal.jobs.export;

import geodesic.BadInputException;
import geodesic.spark.internal.io.stored.StoredCells;
import geodesic.spark.internal.jobs.export.NpyWriter.Element;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PrimitiveIterator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * A graph of neighbours, as {@code scipy.sparse.save_npz} writes a CSR matrix. It is laid out as
 * scikit-learn wants it: a row is sorted by distance, and within one set starts with the point
 * itself.
 */
final class SparseMatrix {

  /** What an entry takes on the heap while the matrix is built. */
  private static final int BYTES_PER_ENTRY = 20;

  private final MatrixExport.Plan plan;
  private final int[] rows;
  private final int[] columns;
  private final double[] distances;
  private int size;

  SparseMatrix(MatrixExport.Plan plan, long pairs, long memory) {
    this.plan = plan;
    int diagonal = plan.square() ? plan.down().size() : 0;
    long entries = pairs + diagonal;
    if (entries > Math.min(Integer.MAX_VALUE - 8, 2 * memory / BYTES_PER_ENTRY)) {
      throw new BadInputException(
          "A sparse matrix of %s entries does not fit in the heap. Set GEODESIC_HEAP=%dg, or export to .csv."
              .formatted(
                  ExportFiles.grouped(entries), 1 + ((2 * entries * BYTES_PER_ENTRY) >> 30)));
    }
    rows = new int[(int) entries];
    columns = new int[rows.length];
    distances = new double[rows.length];
    for (; size < diagonal; size++) {
      rows[size] = size;
      columns[size] = size;
    }
  }

  /** Adds a source, a target and their distance. */
  void add(Object[] pair) {
    rows[size] = plan.down().place(pair[0]);
    columns[size] = plan.across().place(pair[1]);
    distances[size++] = StoredCells.number(pair[2]);
  }

  void write(OutputStream out) throws IOException {
    int height = plan.down().size();
    int[] starts = new int[height + 1];
    Arrays.stream(rows).forEach(row -> starts[row + 1]++);
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] order = order(starts);
    try (ZipOutputStream zip = new ZipOutputStream(out)) {
      zip.setLevel(Deflater.BEST_SPEED);
      put(zip, "format", Element.WORD, "csr".chars().asDoubleStream());
      put(zip, "shape", Element.INT32, DoubleStream.of(height, plan.across().size()), 2);
      put(zip, "indptr", Element.INT32, Arrays.stream(starts).asDoubleStream(), starts.length);
      put(zip, "indices", Element.INT32, Arrays.stream(order).mapToDouble(e -> columns[e]), size);
      put(zip, "data", Element.FLOAT64, Arrays.stream(order).mapToDouble(e -> distances[e]), size);
    }
  }

  /** The entries by row, and within a row by distance. */
  private int[] order(int[] starts) {
    int[] order = new int[size];
    int[] next = starts.clone();
    IntStream.range(0, size).forEach(entry -> order[next[rows[entry]]++] = entry);
    Comparator<Integer> nearestFirst =
        Comparator.<Integer>comparingDouble(entry -> distances[entry])
            .thenComparingInt(entry -> columns[entry] == rows[entry] ? -1 : columns[entry]);
    for (int row = 0; row + 1 < starts.length; row++) {
      int[] sorted =
          Arrays.stream(order, starts[row], starts[row + 1])
              .boxed()
              .sorted(nearestFirst)
              .mapToInt(Integer::intValue)
              .toArray();
      System.arraycopy(sorted, 0, order, starts[row], sorted.length);
    }
    return order;
  }

  private static void put(
      ZipOutputStream zip, String name, Element type, DoubleStream values, long... shape)
      throws IOException {
    zip.putNextEntry(new ZipEntry(name + ".npy"));
    NpyWriter array = new NpyWriter(zip, type, shape);
    for (PrimitiveIterator.OfDouble rest = values.iterator(); rest.hasNext(); ) {
      array.put(rest.nextDouble());
    }
    array.flush();
  }
}
