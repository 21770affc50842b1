package geodesic.spark.internal.io.output;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RowChunkTest {
  @TempDir Path folder;

  @Test
  void sparkReadsEveryKindOfCellAsItWouldHaveWrittenIt() throws IOException {
    DataType vector = DataTypes.createArrayType(DataTypes.FloatType, false);
    StructType schema =
        new StructType()
            .add("id", "long", false)
            .add("a.b", "string")
            .add("n", "int")
            .add("x", "double")
            .add("flag", "boolean")
            .add("none", "string")
            .add("z", vector, false)
            .add("path", DataTypes.createArrayType(vector, false));
    SplittableRandom random = new SplittableRandom(5);
    for (int count : new int[] {0, 1, 300}) {
      List<Row> rows = new ArrayList<>();
      for (long id = 0; id < count; id++) {
        int size = 1 + random.nextInt(200);
        Supplier<float[]> floats = () -> Floats.of(Vectors.gaussian(size, random));
        Object[] cells = {
          id,
          "t\u00e9xt" + random.nextInt(9),
          random.nextInt(),
          id == 7 ? Double.NaN : random.nextDouble(),
          random.nextBoolean(),
          null,
          floats.get(),
          Stream.generate(floats).limit(1 + random.nextInt(4)).toArray(float[][]::new)
        };
        IntStream.of(1, 2, 3, 4, 7)
            .filter(column -> random.nextInt(4) == 0)
            .forEach(column -> cells[column] = null);
        rows.add(RowFactory.create(cells));
      }
      Path file = folder.resolve(count + ".parquet");
      assertThat(
              new RowChunk(schema, rows.iterator())
                  .writeTo(new org.apache.hadoop.fs.Path(file.toUri())))
          .isEqualTo(count);
      assertThat(TestSpark.session().read().parquet(file.toString()).toJSON().collectAsList())
          .isEqualTo(TestSpark.session().createDataFrame(rows, schema).toJSON().collectAsList());
    }
  }
}
