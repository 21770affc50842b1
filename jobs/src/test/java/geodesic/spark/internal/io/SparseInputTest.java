package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.input.InputOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sparse text. The files of SciPy and scikit-learn themselves are read in test_tables.py. */
class SparseInputTest {
  @TempDir Path folder;

  private Path file(String name, String text) {
    return write(folder.resolve(name), text);
  }

  @Test
  void randomMatricesAreTheSameInEveryFormatAndInPartsOfAnySize() {
    Random random = new Random(1);
    for (int trial = 0; trial < 20; trial++) {
      int rows = 2 + random.nextInt(30);
      int width = 2 + random.nextInt(8);
      List<Object> dense = new ArrayList<>();
      List<String> entries = new ArrayList<>();
      StringBuilder libsvm = new StringBuilder();
      StringBuilder pgvector = new StringBuilder("lat,lon,embedding\n");
      for (int r = 0; r < rows; r++) {
        double[] point = new double[width];
        List<String> pairs = new ArrayList<>();
        for (int c = 0; c < width; c++) {
          if (random.nextInt(3) == 0 || (r == 0 && c == width - 1)) {
            point[c] = random.nextGaussian();
            entries.add((r + 1) + " " + (c + 1) + " " + point[c]);
            pairs.add((c + 1) + ":" + point[c]);
          }
        }
        dense.add(z(point));
        libsvm.append("+1 ").append(String.join(" ", pairs)).append('\n');
        pgvector.append("0.5,1.5,\"{%s}/%d\"\n".formatted(String.join(",", pairs), width));
      }
      Collections.shuffle(entries, random);
      String market =
          "%%%%MatrixMarket matrix coordinate real general\n%%\n%d %d %d\n%s\n"
              .formatted(rows, width, entries.size(), String.join("\n", entries));
      for (Path path :
          List.of(
              file("a.mtx.gz", market),
              file("a.txt", market),
              file("b", libsvm.toString()),
              file("c.csv", pgvector.toString()))) {
        assertThat(
                Read.of(path, Role.POINTS, InputOptions.builder(), 1 + random.nextInt(200))
                    .column(1))
            .as(path.toString())
            .isEqualTo(dense);
      }
    }
  }

  @Test
  void matrixMarketHasSymmetriesPatternsAndDenseArrays() {
    assertThat(
            points(
                    file(
                        "a.mtx",
                        "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n"))
                .column(1))
        .containsExactly(z(0, 1), z(1, 1));
    assertThat(
            points(
                    file(
                        "a.mtx",
                        "%%MatrixMarket matrix array real general\n2 3\n1\n2\n3\n4\n5\n6\n"))
                .column(1))
        .containsExactly(z(1, 3, 5), z(2, 4, 6));
    assertThat(
            points(file("a.mtx", "%%MatrixMarket matrix array real skew-symmetric\n2 2\n7\n"))
                .column(1))
        .containsExactly(z(0, -7), z(7, 0));
  }

  @Test
  void libsvmKeepsItsLabelsAndTakesTheWidthOfAModel() {
    Path file = file("a.libsvm", "# made by hand\n+1 qid:4 2:0.5 # one\n-1 qid:5\n");
    assertThat(points(file).rows())
        .containsExactly(row(0L, z(0, 0.5), 1L, 4L), row(1L, z(0, 0), -1L, 5L));
    Role fitted = Role.points(List.of("0", "1", "2", "3"));
    assertThat(Read.of(file, fitted, InputOptions.builder(), 99).column(1))
        .startsWith(z(0, 0, 0.5, 0));
    refused(
        () -> points(file, InputOptions.builder().columns(List.of("3..9"))),
        "indices from 2",
        "3..9");
  }

  @Test
  void sparksPrintedVectorCountsFromZero() {
    assertThat(points(file("a.csv", "features,n\n\"(3,[0,2],[0.5,2.0])\",1\n")).column(1))
        .containsExactly(z(0.5, 0, 2));
  }

  @Test
  void whatIsDamagedOrTooWideIsNamed() {
    String banner = "%%MatrixMarket matrix coordinate real general\n";
    refused(() -> points(file("a.mtx", banner + "2 2 2\n1 1 5\n")), "ends before");
    refused(() -> points(file("a.mtx", banner + "2 2 1\n1 1 5\n2 2 5\n")), "more entries");
    refused(() -> points(file("a.mtx", banner + "2 2 1\n1 3 5\n")), "outside");
    refused(() -> points(file("a.mtx", banner + "2 9000000 1\n1 3 5\n")), "sparse matrix", "limit");
    refused(() -> points(file("a.mtx", banner.replace("real", "complex"))), "complex");
    refused(() -> points(file("a.svm", "1 3:x\n")), "line 1", "'x'");
    refused(() -> points(file("a.svm", "1 9000000:1\n")), "sparse matrix", "limit");
    refused(() -> points(file("a.csv", "a,b,v\n1.5,2.5,{1:1}/1000000000\n")), "sparse", "limit");
    refused(() -> points(file("a.csv", "a,b,v\n1.5,2.5,{4:1}/3\n")), "line 2", "out of range");
    refused(
        () -> points(write(folder.resolve("a.h5ad"), new byte[] {(byte) 0x89, 'H', 'D', 'F'})),
        "HDF5",
        "obsm");
  }
}
