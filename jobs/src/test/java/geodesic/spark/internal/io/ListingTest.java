package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.pairs;
import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static geodesic.spark.internal.io.Read.write;
import static geodesic.spark.internal.io.Read.z;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListingTest {
  @TempDir Path folder;

  @Test
  void idsCountThroughTheFilesInNameOrder() {
    write(folder.resolve("b.csv.gz"), ";y;x\n0;6,5;5\n");
    write(folder.resolve("a.csv"), ",x,y\n0,1,2.5\n1,3,4.5\n");
    write(folder.resolve("c.csv"), "");
    write(folder.resolve("_SUCCESS"), "");
    write(folder.resolve("README.txt"), "words");
    assertThat(points(folder).rows())
        .containsExactly(row(0L, z(1, 2.5)), row(1L, z(3, 4.5)), row(2L, z(5, 6.5)));
    assertThat(points(folder.resolve("b*")).rows()).hasSize(1);
  }

  @Test
  void partitionFoldersTravelAlong() {
    write(folder.resolve("site=007/part-0.csv"), "a,b\n1,2\n");
    write(folder.resolve("site=x%3Ay/part-0.csv"), "a,b\n3,4\n");
    assertThat(points(folder).rows())
        .containsExactly(row(0L, z(1, 2), "007"), row(1L, z(3, 4), "x:y"));
  }

  @Test
  void whatCannotBeReadIsRefusedByName() throws IOException {
    refused(() -> points(folder.resolve("none.csv")), "none.csv does not exist");
    refused(() -> points(folder), "no data files");
    Path file = write(folder.resolve("a.csv"), "x,y\n1,2\n");
    write(folder.resolve("b.csv"), "x,y,z\n1,2,3\n");
    refused(() -> points(folder), "b.csv", "same columns");
    write(folder.resolve("c.npy"), "no");
    refused(() -> points(folder), "several formats", "--format");
    refused(() -> points(write(folder.resolve("d.xlsx"), "PK\3\4")), "workbook");
    refused(() -> points(write(folder.resolve("e.csv"), "")), "empty");
    refused(() -> points(write(folder.resolve("f.csv"), "x,y\n")), "no rows");
    Path packed = write(folder.resolve("g.csv.gz"), "x,y\n" + "1,2\n".repeat(100));
    Files.write(packed, Arrays.copyOf(Files.readAllBytes(packed), 20));
    refused(() -> points(packed), "g.csv.gz", "ends too early");
    write(folder.resolve("_UNFINISHED"), "");
    refused(() -> points(folder), "unfinished");
    refused(() -> pairs(file), "unfinished");
  }

  @ParameterizedTest
  @CsvSource({
    "Iceberg, metadata/v2.metadata.json, data/",
    "Iceberg, metadata/00001-6b1c2f0e-aa11.gz.metadata.json, data/",
    "Delta, _delta_log/00000000000000000000.json, ''",
    "Hudi, .hoodie/hoodie.properties, ''"
  })
  void noPartOfATableWithSnapshotsIsReadAsFiles(String format, String mark, String data) {
    Path file = write(folder.resolve("t/" + data + "day=1/a.csv"), "x,y\n1,2\n");
    write(folder.resolve("t/metadata/notes.md"), "words");
    assertThat(points(folder.resolve("t")).rows()).hasSize(1);

    write(folder.resolve("t/" + mark), "{}");
    for (String input :
        List.of("", "t", "t/" + data, "t/" + data + "day=1", "*/" + data + "*/*.csv")) {
      refused(
          () -> points(folder.resolve(input)), folder + "/t is the folder", format, "table:NAME");
    }
    assertThat(points(file).rows()).hasSize(1);
  }
}
