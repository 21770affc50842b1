package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.write;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.parquet.ParquetFooter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A damaged file is read or refused in one line. -Dgeodesic.fuzz=N sets the trials for each file.
 */
class DamagedFilesTest {
  private static final int TRIALS = Integer.getInteger("geodesic.fuzz", 60);

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "libraries/arrays.npz",
        "libraries/packed.npz",
        "libraries/bfloat16.safetensors",
        "libraries/points.npy",
        "libraries/labels.npy",
        "libraries/labels.csv",
        "libraries/turned/6.png",
        "libraries/duckdb.csv",
        "libraries/duckdb.jsonl",
        "libraries/types.parquet",
        "awkward/x.fvecs",
        "awkward/word2vec.txt",
        "awkward/glove_quote.txt",
        "awkward/exif/phone.jpg",
        "awkward/nested_vector.jsonl",
        "awkward/tensor_list_cell.csv",
        "awkward/tensor_scalars.csv"
      })
  void nothingButARefusalIsThrown(String name) throws IOException {
    Path source = Read.LIBRARIES.resolveSibling(name);
    byte[] whole = Files.readAllBytes(source);
    whole =
        name.matches(".*(txt|csv|jsonl)")
            ? Arrays.copyOf(whole, Math.min(whole.length, 1000))
            : whole;
    Random random = new Random(name.hashCode());
    int refusals = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      Path file = write(folder.resolve(source.getFileName()), damaged(whole, random));
      try {
        if (name.endsWith("parquet")) {
          ParquetFooter.read(Read.STORAGE, new InputFile(file.toString(), name, Files.size(file)));
        } else if (name.contains("labels")) {
          points(
              Read.LIBRARIES.resolve("points.npy"), InputOptions.builder().labels(file.toString()));
        } else {
          points(file, InputOptions.builder().skipBadRows(trial % 2 == 0));
        }
      } catch (BadInputException refusal) {
        assertThat(refusal.getMessage()).hasLineCount(1).hasSizeLessThan(2000);
        refusals++;
      }
    }
    assertThat(refusals).isPositive();
  }

  private static byte[] damaged(byte[] whole, Random random) {
    byte[] bytes = whole.clone();
    byte[] telling = "\0\u007f\u00ff09-.,\"#[]{}() \n".getBytes(StandardCharsets.ISO_8859_1);
    for (int changes = 1 + random.nextInt(3); changes > 0 && bytes.length > 1; changes--) {
      int at = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(bytes.length, 128));
      switch (random.nextInt(8)) {
        case 0 -> bytes = Arrays.copyOf(bytes, at + 1);
        case 1 -> bytes = ArrayUtils.remove(bytes, at);
        case 2 ->
            Arrays.fill(bytes, at, Math.min(bytes.length, at + 4), telling[random.nextInt(5)]);
        case 3, 4 -> bytes[at] = (byte) random.nextInt();
        default -> bytes[at] = telling[random.nextInt(telling.length)];
      }
    }
    return bytes;
  }

  @Test
  void claimsOfAHugeSizeAreRefusedUnread() throws IOException {
    byte[] values = new byte[48];
    Path file = folder.resolve("a.safetensors");
    refused(
        () -> points(write(file, ArrayBytes.safetensors("4000000000000,3", values))),
        "does not fit");
    refused(() -> points(write(file, "\177\177\177\177\0\0\0\0{\"t\":{}}")), "limit of 4 MiB");
    refused(() -> points(write(folder.resolve("a.fvecs"), "\177\177\177\177abcd")), "limit");
    Path archive = folder.resolve("a.npz");
    byte[] honest = ArrayBytes.npz(ArrayBytes.npy("100000000, 3", values));
    refused(() -> points(write(archive, honest)), "cut short");
    int directory = new String(honest, StandardCharsets.ISO_8859_1).lastIndexOf("PK\1\2");
    ByteBuffer.wrap(honest).order(ByteOrder.LITTLE_ENDIAN).putInt(directory + 24, 1_200_000_078);
    refused(() -> points(write(archive, honest)), "claims more bytes");
    byte[] many = ArrayBytes.npz(new byte[SizeLimits.ARRAYS + 1][0]);
    refused(() -> points(write(archive, many)), "limit of 10000 arrays");
  }

  @Test
  void changedValuesInAPackedArchiveAndRowsOfAnotherLengthAreNoticed() throws IOException {
    byte[] archive = ArrayBytes.npz(ArrayBytes.npy("10000, 3", new byte[120_000]));
    archive[new String(archive, StandardCharsets.ISO_8859_1).lastIndexOf("PK\1\2") + 16] ^= 1;
    refused(() -> points(write(folder.resolve("a.npz"), archive)), "checksum");
    refused(
        () -> points(write(folder.resolve("a.fvecs"), "\1\0\0\0abcd\2\0\0\0abcd")),
        "row 2",
        "2 values");
  }
}
