package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Every row of a file is read or set aside, whatever its words and however it is cut into parts.
 */
class RowCountTest {
  private static final int ROWS = 40;
  private static final List<String> WORDS =
      List.of(
          "#", "\"", "\"x", "y\"", "'", ",", ";", "```", "//", "nan", "total", "7", "0.5", "[", "]",
          "\u00a0", "#tag", "\\", "{");

  enum Form {
    GLOVE,
    WORD2VEC,
    TABS,
    CSV,
    SPACES,
    JSON,
    NPZ,
    FVECS,
    SAFETENSORS,
    IMAGES,
    PARQUET
  }

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(Form.class)
  void rowsReadAndSetAsideAreTheRowsOfTheFile(Form form) throws IOException {
    for (int seed = 0; seed < (form.compareTo(Form.IMAGES) < 0 ? 40 : 1); seed++) {
      Random random = new Random(seed);
      List<String> words = new ArrayList<>(WORDS);
      IntStream.range(words.size(), ROWS).forEach(i -> words.add("w" + i));
      Collections.shuffle(words, random);
      boolean mayBeBad = !EnumSet.range(Form.NPZ, Form.SAFETENSORS).contains(form);
      Set<Integer> bad =
          mayBeBad ? random.ints(3, 0, ROWS).boxed().collect(Collectors.toSet()) : Set.of();
      Path file = save(form, words, bad, folder.resolve("" + seed));
      List<Double> expected =
          IntStream.range(0, ROWS).filter(r -> !bad.contains(r)).mapToObj(r -> r + 0.5).toList();

      InputOptions.Builder options = InputOptions.builder().skipBadRows(true).rawPixels(true);
      if (form == Form.PARQUET) {
        PointTable table = PointTable.read(TestSpark.session(), file.toString(), options.build());
        assertThat(table.rows().collectAsList())
            .extracting(row -> row.<Double>getList(1).get(0))
            .isEqualTo(expected);
        assertThat(table.skipped().count()).isEqualTo(bad.size());
        continue;
      }
      Read read = Read.of(file, Role.POINTS, options, 1L + random.nextInt(8));
      assertThat(read.column(1))
          .as("seed " + seed)
          .extracting(z -> (Double) ((List<?>) z).get(0) + (form == Form.IMAGES ? 0.5 : 0))
          .isEqualTo(expected);
      assertThat(read.bad()).hasSize(bad.size());
      if (form.compareTo(Form.TABS) <= 0) {
        assertThat(read.column(0))
            .isEqualTo(expected.stream().map(x -> words.get(x.intValue())).toList());
      }
    }
  }

  private static Path save(Form form, List<String> words, Set<Integer> bad, Path path)
      throws IOException {
    StringBuilder text = new StringBuilder();
    ByteBuffer values = ByteBuffer.allocate(ROWS * 16).order(ByteOrder.LITTLE_ENDIAN);
    for (int r = 0; r < ROWS; r++) {
      String word = words.get(r);
      String numbers = (r + 0.5) + " -1.25 " + (bad.contains(r) ? "oops" : "2.5");
      text.append(
              switch (form) {
                case CSV -> '"' + word.replace("\"", "\"\"") + "\"," + numbers.replace(' ', ',');
                case SPACES -> (word.contains("\"") ? "q" : word) + " " + numbers;
                case JSON ->
                    "{\"word\":"
                        + new Gson().toJson(word)
                        + ",\"a\":{\"z\":["
                        + numbers.replace(' ', ',')
                        + "]}}";
                default -> (word + " " + numbers).replace(' ', form == Form.TABS ? '\t' : ' ');
              })
          .append('\n');
      (form == Form.FVECS ? values.putInt(3) : values)
          .putFloat(r + 0.5f)
          .putFloat(-1.25f)
          .putFloat(2.5f);
      if (form == Form.IMAGES) {
        BufferedImage image = new BufferedImage(1, 1, BufferedImage.TYPE_BYTE_GRAY);
        image.getRaster().setSample(0, 0, 0, r);
        Path file = write(path.resolve((100 + r) + ".png"), "damaged");
        assertThat(bad.contains(r) || ImageIO.write(image, "png", file.toFile())).isTrue();
      }
    }
    byte[] bytes = Arrays.copyOf(values.array(), values.position());
    return switch (form) {
      case WORD2VEC -> write(path, ROWS + " 3\n" + text);
      case CSV -> write(path, "word,z0,z1,z2\n" + text);
      case SPACES -> write(path, "word z0 z1 z2\n" + text);
      case NPZ -> write(path, ArrayBytes.npz(ArrayBytes.npy(ROWS + ", 3", bytes)));
      case FVECS -> write(path.resolve("a.fvecs"), bytes);
      case SAFETENSORS -> write(path, ArrayBytes.safetensors(ROWS + ",3", bytes));
      case IMAGES -> path;
      case PARQUET -> {
        String isBad = bad.stream().map(r -> "id = " + r).collect(Collectors.joining(" or "));
        TestSpark.session()
            .range(0, ROWS, 1, 1)
            .selectExpr("if(" + isBad + ", 'oops', concat('[', id + 0.5, ', 1]')) z")
            .write()
            .parquet(path.toString());
        yield path;
      }
      default -> write(path, text.toString());
    };
  }

  @Test
  void rowsThatQuotesOrAMissingEndHideAreAnnounced() {
    Read joined =
        points(write(folder.resolve("a.csv"), "t,x,y\n\"a,1.5,2\nb,2.5,3\nc\",3.5,4\nd,4.5,5\n"));
    assertThat(joined.notes()).contains("3 lines that look like rows");
    assertThat(points(write(folder.resolve("a.vec"), "9 2\na 0.5 1.5\n. . . 2.5 3.5\n")).notes())
        .contains("announces 9 words, but 2");
  }

  @Test
  void labelsThatRepeatAreNoIds() {
    assertThat(points(write(folder.resolve("a.txt"), "cat 0.5 1.5\ncat 2.5 3.5\n")).rows())
        .containsExactly(row(0L, z(0.5, 1.5), "cat"), row(1L, z(2.5, 3.5), "cat"));
  }
}
