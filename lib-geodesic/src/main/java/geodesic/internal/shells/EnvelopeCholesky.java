package geodesic.internal.shells;

import java.util.Arrays;

/**
 * The envelope (skyline) Cholesky factorisation of a sparse matrix with three unknowns for each
 * vertex. A row is stored from its first entry to the diagonal, and no fill-in occurs outside that
 * (George and Liu, Computer Solution of Large Sparse Positive Definite Systems, chapter 4). EJML is
 * not used because it has no fill-reducing ordering.
 */
final class EnvelopeCholesky {
  /**
   * Where the entries are.
   *
   * @param places for each coordinate, its row
   * @param firsts for each row, its first column
   */
  record Pattern(int[] places, int[] firsts) {
    /** The pattern that couples the vertices within each stencil. They must be connected. */
    static Pattern of(int vertices, int[][] stencils) {
      CuthillMcKee graph = CuthillMcKee.of(vertices, stencils);
      int[] numbers = graph.numbers();
      int[] places = new int[3 * vertices];
      int[] firsts = new int[3 * vertices];
      for (int v = 0; v < vertices; v++) {
        int least = Arrays.stream(graph.neighbours()[v]).map(n -> numbers[n]).min().orElseThrow();
        for (int axis = 0; axis < 3; axis++) {
          places[3 * v + axis] = 3 * numbers[v] + axis;
          firsts[3 * numbers[v] + axis] = 3 * least;
        }
      }
      return new Pattern(places, firsts);
    }
  }

  private final int[] places;
  private final int[] firsts;
  private final double[][] rows;

  /** A matrix of zeros. */
  EnvelopeCholesky(Pattern pattern) {
    places = pattern.places;
    firsts = pattern.firsts;
    rows = new double[firsts.length][];
    Arrays.setAll(rows, i -> new double[i - firsts[i] + 1]);
  }

  /** Adds u u', where u has three values for each of some vertices of one stencil. */
  void addOuterProduct(int[] vertices, double[] u) {
    for (int a = 0; a < vertices.length; a++) {
      int top = places[3 * vertices[a]];
      for (int b = 0; b < vertices.length; b++) {
        int left = places[3 * vertices[b]];
        if (left > top) {
          // Only the lower triangle is stored.
          continue;
        }
        for (int i = 0; i < 3; i++) {
          double[] row = rows[top + i];
          int columns = left < top ? 3 : i + 1;
          for (int j = 0; j < columns; j++) {
            row[left + j - firsts[top]] += u[3 * a + i] * u[3 * b + j];
          }
        }
      }
    }
  }

  /** Replaces the matrix by its factor. If it is not positive definite, solutions are NaN. */
  void factorize() {
    for (int top = 0; top < rows.length; top += 3) {
      int first = firsts[top];
      for (int j = first; j < top; j++) {
        eliminate(top, j);
      }
      for (int i = top; i < top + 3; i++) {
        double[] row = rows[i];
        for (int j = top; j <= i; j++) {
          double rest = row[j - first] - dot(row, rows[j], 0, j - first);
          row[j - first] = j < i ? rest / rows[j][j - first] : Math.sqrt(rest);
        }
      }
    }
  }

  /**
   * Computes column j of a vertex's three rows. Three sums run at once, so that no addition waits
   * for the one before.
   */
  private void eliminate(int top, int j) {
    double[] x = rows[top];
    double[] y = rows[top + 1];
    double[] z = rows[top + 2];
    double[] pivot = rows[j];
    int shift = firsts[top] - firsts[j];
    int end = j - firsts[top];
    double sumX = 0;
    double sumY = 0;
    double sumZ = 0;
    for (int k = Math.max(0, -shift); k < end; k++) {
      double factor = pivot[k + shift];
      sumX += x[k] * factor;
      sumY += y[k] * factor;
      sumZ += z[k] * factor;
    }
    double inverse = 1 / pivot[pivot.length - 1];
    x[end] = (x[end] - sumX) * inverse;
    y[end] = (y[end] - sumY) * inverse;
    z[end] = (z[end] - sumZ) * inverse;
  }

  /** The solution for a right-hand side, once the matrix is factorised. */
  double[] solve(double[] right) {
    double[] x = new double[right.length];
    for (int f = 0; f < x.length; f++) {
      x[places[f]] = right[f];
    }
    for (int i = 0; i < x.length; i++) {
      int last = rows[i].length - 1;
      x[i] = (x[i] - dot(rows[i], x, firsts[i], last)) / rows[i][last];
    }
    for (int i = x.length - 1; i >= 0; i--) {
      double[] row = rows[i];
      int first = firsts[i];
      double value = x[i] / row[row.length - 1];
      x[i] = value;
      for (int k = 0; k < row.length - 1; k++) {
        x[first + k] -= value * row[k];
      }
    }
    double[] solution = new double[x.length];
    Arrays.setAll(solution, f -> x[places[f]]);
    return solution;
  }

  /**
   * The inner product of a row's first entries with a range of another array, in two independent
   * sums.
   */
  private static double dot(double[] row, double[] other, int offset, int count) {
    double even = 0;
    double odd = 0;
    for (int k = 1; k < count; k += 2) {
      even += row[k - 1] * other[offset + k - 1];
      odd += row[k] * other[offset + k];
    }
    return even + odd + (count % 2 == 1 ? row[count - 1] * other[offset + count - 1] : 0);
  }
}
