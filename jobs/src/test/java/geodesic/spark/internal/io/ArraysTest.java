package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.pairs;
import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.input.InputOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArraysTest {
  @TempDir Path folder;

  private Path npy(String name, String type, boolean fortran, String shape, ByteBuffer values) {
    String header =
        "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n"
            .formatted(type, fortran ? "True" : "False", shape);
    ByteBuffer file =
        ByteBuffer.allocate(10 + header.length() + values.position())
            .order(ByteOrder.LITTLE_ENDIAN);
    file.put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1))
        .putShort((short) header.length());
    file.put(header.getBytes(StandardCharsets.US_ASCII)).put(values.flip());
    return write(folder.resolve(name), file.array());
  }

  private static ByteBuffer values(String type, double... values) {
    ByteBuffer bytes =
        ByteBuffer.allocate(8 * values.length)
            .order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    for (double value : values) {
      switch (type.substring(1)) {
        case "f8" -> bytes.putDouble(value);
        case "f4" -> bytes.putFloat((float) value);
        case "i8" -> bytes.putLong((long) value);
        case "i4" -> bytes.putInt((int) value);
        case "i1" -> bytes.put((byte) value);
        default -> bytes.putShort((short) value);
      }
    }
    return bytes;
  }

  @ParameterizedTest
  @ValueSource(strings = {"<f8", ">f8", "<f4", "<i8", ">i4", "<i2", "|i1"})
  void bothOrdersGiveTheSameRowsInAnyNumberOfParts(String type) {
    // Element (r, i, j) of a 3 x 2 x 2 array is -(4r + 2i + j + 1).
    double[] c = {-1, -2, -3, -4, -5, -6, -7, -8, -9, -10, -11, -12};
    double[] fortran = {-1, -5, -9, -3, -7, -11, -2, -6, -10, -4, -8, -12};
    for (Path file :
        List.of(
            npy("c.npy", type, false, "3, 2, 2", values(type, c)),
            npy("f.npy", type, true, "3, 2, 2", values(type, fortran)),
            npy("f.npy.gz", type, true, "3, 2, 2", values(type, fortran)))) {
      for (long part : new long[] {32, 1 << 20}) {
        Read read = Read.of(file, Role.POINTS, InputOptions.builder(), part);
        assertThat(read.plan().shape()).containsExactly(2, 2);
        assertThat(read.rows())
            .containsExactly(
                row(0L, z(-1, -2, -3, -4)),
                row(1L, z(-5, -6, -7, -8)),
                row(2L, z(-9, -10, -11, -12)));
      }
    }
  }

  @Test
  void halfPrecisionFollowsIeee754() {
    Path file =
        npy("h.npy", "<f2", false, "1, 5", values("<f2", 0x3c00, 0xc100, 0x7bff, 0x0001, 0x7e00));
    assertThat(points(file).column(1))
        .containsExactly(z(1, -2.5, 65504, Math.pow(2, -24), Double.NaN));
  }

  @Test
  void aFolderOfArraysIsOneTable() {
    npy("b.npy", "<f4", false, "1, 2", values("<f4", 3, 4));
    npy("a.npy", "<f8", false, "1, 2", values("<f8", 1, 2));
    assertThat(points(folder).rows()).containsExactly(row(0L, z(1, 2)), row(1L, z(3, 4)));
    npy("c.npy", "<f8", false, "1, 3", values("<f8", 1, 2, 3));
    refused(() -> points(folder), "c.npy", "[3]", "[2]");
  }

  @Test
  void pairsCanBeAnArray() {
    assertThat(pairs(npy("p.npy", "<i8", false, "1, 2", values("<i8", 7, 9))).rows())
        .containsExactly(row(7L, 9L));
    refused(
        () -> pairs(npy("q.npy", "<f8", false, "2, 2", values("<f8", 1, 2, 3, 4.5))),
        "row 2",
        "4.5");
  }

  @Test
  void damagedAndUnsuitableArraysAreRefused() {
    refused(() -> points(npy("a.npy", "<f8", false, "2, 2", values("<f8", 1, 2, 3))), "cut short");
    refused(() -> points(npy("a.npy", "|O", false, "2,", values("<f8", 1))), "real numbers");
    refused(() -> points(npy("a.npy", "<f8", false, "1,", values("<f8", 1))), "one axis");
    refused(() -> points(npy("a.npy", "<f8", false, "1, 99999, 99999", values("<f8", 1))), "limit");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ".gz"})
  void idxFindsItsLabelsAndScalesItsPixels(String packing) {
    byte[] pixels = {0, 0, 8, 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 2, 0, (byte) 255, 51, 102};
    Path images = write(folder.resolve("train-images-idx3-ubyte" + packing), pixels);
    assertThat(points(images).names()).containsExactly("id", "z");
    Path labels =
        write(
            folder.resolve("train-labels-idx1-ubyte.gz"),
            new byte[] {0, 0, 8, 1, 0, 0, 0, 2, 9, 4});
    for (Path input : List.of(images, folder)) {
      Read read = points(input);
      assertThat(read.rows()).containsExactly(row(0L, z(0, 1), 9L), row(1L, z(0.2, 0.4), 4L));
      assertThat(read.plan().shape()).containsExactly(1, 2);
      assertThat(read.notes()).contains("--raw-pixels");
    }
    assertThat(points(images, InputOptions.builder().rawPixels(true)).column(1))
        .containsExactly(z(0, 255), z(51, 102));
    write(labels, new byte[] {0, 0, 8, 1, 0, 0, 0, 1, 9});
    refused(() -> points(images), "train-labels", "2 rows", "1 row");
  }
}
