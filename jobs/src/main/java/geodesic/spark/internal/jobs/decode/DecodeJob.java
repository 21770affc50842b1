package geodesic.spark.internal.jobs.decode;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.image.PictureRenderer;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.models.DataDecoder;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.LongAccumulator;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Adds the decoded data to rows with a column {@code z}. Each row stays in its partition. */
public final class DecodeJob implements Serializable {
  /** The folder for the images. Its underscore keeps readers of the table out. */
  public static final String IMAGES = "_images";

  /** So many points show the range of the decoded values. */
  public static final int EXAMPLES = 64;

  private static final long serialVersionUID = 1L;

  /** With its hash and its ending, a name stays well below the 255 bytes that file systems take. */
  private static final int LONGEST_NAME = 100;

  /** 48 bits of a hash, which only has to tell apart the names that read alike. */
  private static final int HASH_DIGITS = 12;

  private final DataDecoder decoder;
  private final @Nullable PictureRenderer pictures;

  /**
   * Prepares to decode.
   *
   * @param examples finite points whose images fix the range of brightness; none for no images
   * @throws BadInputException if images are wanted of data that is none
   */
  public DecodeJob(DataDecoder decoder, double[][] examples) {
    this.decoder = decoder;
    pictures =
        examples.length == 0
            ? null
            : PictureRenderer.fit(decoder.shape(), decoder.decode(examples));
    if (pictures != null && !pictures.areImages()) {
      throw new BadInputException(
          "The decoder gives data of the shape %s, which is no image. Leave out --images."
              .formatted(decoder.shape()));
    }
  }

  /** The length of {@code x}. */
  public int size() {
    return decoder.shape().stream().reduce(1, Math::multiplyExact);
  }

  /**
   * The rows with the column {@code x}, which is null where z is null or not finite. With images,
   * each action also writes those into the folder, and the column {@code image} names them.
   *
   * @param folders the positions of the columns whose values name an image's folders and its file
   * @param digits zeros in front make the name of a file at least this long, so that frames sort
   * @param done counts the rows
   */
  public Dataset<Row> append(
      Dataset<Row> rows, OutputFolder output, int[] folders, int digits, LongAccumulator done) {
    SparkSession spark = rows.sparkSession();
    StructType added =
        new StructType().add("x", DataTypes.createArrayType(DataTypes.FloatType, false));
    if (pictures != null) {
      added = added.add("image", DataTypes.StringType);
      output.register(IMAGES);
    }
    SparkContext context = spark.sparkContext();
    Task task =
        new Task(
            Transfers.broadcast(context, this),
            Transfers.broadcast(
                context, new SerializableConfiguration(context.hadoopConfiguration())),
            output.path(),
            rows.schema().fieldIndex("z"),
            folders,
            digits,
            context.getConf().getBoolean("spark.speculation", false),
            done);
    int batch = Batches.size(size());
    return spark.createDataFrame(
        rows.javaRDD().mapPartitions(part -> task.run(part, batch)),
        ResultRows.schema(rows.schema(), rows.columns().length, added, "input_"));
  }

  private record Task(
      Broadcast<DecodeJob> job,
      Broadcast<SerializableConfiguration> hadoop,
      String output,
      int z,
      int[] folders,
      int digits,
      boolean isSpeculative,
      LongAccumulator done)
      implements Serializable {
    /** The rows end only once their images are written, so a chunk that exists has them all. */
    Iterator<Row> run(Iterator<Row> part, int batchSize) {
      Configuration settings = hadoop.value().value();
      ParallelWrites images =
          new ParallelWrites(
              (name, png) -> PngFiles.write(settings, new Path(output, name), png, isSpeculative));
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> images.close());
      Iterator<Row> rows = new Batches<>(part, batchSize, row -> 1, batch -> decode(batch, images));
      return new Iterator<>() {
        @Override
        public boolean hasNext() {
          boolean more = rows.hasNext();
          if (!more) {
            images.flush();
          }
          return more;
        }

        @Override
        public Row next() {
          return rows.next();
        }
      };
    }

    private String imageName(Row row) {
      String[] parts =
          Arrays.stream(folders).mapToObj(i -> fileName(row.get(i))).toArray(String[]::new);
      parts[parts.length - 1] = StringUtils.leftPad(parts[parts.length - 1], digits, '0');
      return IMAGES + "/" + String.join("/", parts) + ".png";
    }

    private List<Row> decode(List<Row> batch, ParallelWrites images) {
      List<double[]> points =
          batch.stream()
              .map(row -> row.isNullAt(z) ? new double[] {Double.NaN} : Coordinates.of(row, z))
              .toList();
      double[][] finite = points.stream().filter(Vectors::isFinite).toArray(double[][]::new);
      double[][] decoded = finite.length == 0 ? finite : job.value().decoder.decode(finite);
      PictureRenderer pictures = job.value().pictures;
      List<Row> rows = new ArrayList<>();
      int next = 0;
      for (Row row : batch) {
        Object[] cells = new Object[row.size() + (pictures == null ? 1 : 2)];
        for (int i = 0; i < row.size(); i++) {
          cells[i] = row.get(i);
        }
        if (Vectors.isFinite(points.get(rows.size()))) {
          double[] x = decoded[next++];
          cells[row.size()] = ResultRows.floats(x);
          if (pictures != null) {
            String name = imageName(row);
            images.write(name, PictureRenderer.png(pictures.draw(x)));
            cells[row.size() + 1] = name;
          }
        }
        rows.add(RowFactory.create(cells));
      }
      done.add(rows.size());
      return rows;
    }
  }

  /**
   * A value as one name that is safe on any file system. Where that changes it, or letter case
   * might not be told apart, a hash keeps different values apart.
   */
  static String fileName(@Nullable Object value) {
    String text = String.valueOf(value);
    if (text.matches("[a-z0-9][a-z0-9_-]{0," + LONGEST_NAME + "}")) {
      return text;
    }
    String plain = text.replaceAll("[^A-Za-z0-9]+", "-").replaceAll("^-|-$", "");
    plain = plain.substring(0, Math.min(LONGEST_NAME, plain.length()));
    return (plain.isEmpty() ? "x" : plain)
        + "."
        + DigestUtils.sha256Hex(text).substring(0, HASH_DIGITS);
  }
}
