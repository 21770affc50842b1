package geodesic.internal.operators;

import geodesic.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Checks the requests to an operator, and passes them on a batch at a time. Requests come as
 * columns, each an array with one row for each request.
 *
 * @param dimension the number of coordinates that each row must have
 */
public record RequestBatches(int dimension) {
  /** The requests that are worked on together. So many fill the tiles of the network's kernel. */
  static final int SIZE = 252;

  /**
   * The most coordinates in one column of a batch. A request needs dozens of vectors, so this
   * bounds the memory for wide points.
   */
  private static final int MOST_NUMBERS = 1 << 18;

  /** The results of an operator that takes the columns of one batch. */
  public <T> List<T> map(Function<double[][][], List<T>> operator, double[][]... columns) {
    check(columns);
    int count = columns[0].length;
    List<T> results = new ArrayList<>(count);
    int size = Math.max(1, Math.min(SIZE, MOST_NUMBERS / dimension));
    for (int first = 0; first < count; first += size) {
      double[][][] batch = new double[columns.length][][];
      for (int c = 0; c < columns.length; c++) {
        batch[c] = Arrays.copyOfRange(columns[c], first, Math.min(count, first + size));
      }
      results.addAll(operator.apply(batch));
    }
    return results;
  }

  /** The results of an operator that takes the two rows of one request. */
  public <T> List<T> oneByOne(
      BiFunction<double[], double[], T> operator, double[][] firsts, double[][] seconds) {
    return oneByOne(row -> operator.apply(row[0], row[1]), firsts, seconds);
  }

  /** The results of an operator that takes all rows of one request. */
  public <T> List<T> oneByOne(Function<double[][], T> operator, double[][]... columns) {
    check(columns);
    List<T> results = new ArrayList<>();
    for (int i = 0; i < columns[0].length; i++) {
      int request = i;
      results.add(
          operator.apply(
              Arrays.stream(columns).map(column -> column[request]).toArray(double[][]::new)));
    }
    return results;
  }

  /**
   * Checks the sizes of some columns.
   *
   * @throws BadInputException if their lengths differ, or a row has another dimension
   */
  public void check(double[][]... columns) {
    int count = columns[0].length;
    for (double[][] column : columns) {
      if (column.length != count) {
        throw new BadInputException(
            "Each request needs one row of each array, but they have %d and %d rows."
                .formatted(count, column.length));
      }
      for (double[] row : column) {
        if (row.length != dimension) {
          throw new BadInputException(
              "A point or vector has %d coordinates, but the model has %d."
                  .formatted(row.length, dimension));
        }
      }
    }
  }
}
