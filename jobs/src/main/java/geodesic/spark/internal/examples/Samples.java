package geodesic.spark.internal.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Collectors;

/**
 * An example's data. A row's id is its position.
 *
 * @param names what each row shows, or where it comes from
 * @param links nearby pairs, for an isometric autoencoder
 */
public record Samples(double[][] rows, List<Integer> shape, List<String> names, List<Link> links) {
  private static final long MOST_VALUES = 30_000_000;
  static final int FEWEST_ROWS = 50;
  private static final int LONGEST_ROW = 65_536;

  /** Two rows, their distance, and the row halfway between them or {@link #NO_MIDDLE}. */
  public record Link(int source, int target, double distance, int middle) {
    static final int NO_MIDDLE = -1;
  }

  /** Refuses what the autoencoder would, but before anything is written. */
  public Samples {
    if (rows.length < FEWEST_ROWS || rows[0].length > LONGEST_ROW) {
      throw new BadInputException(
          "An example needs at least %d poses or meshes of up to %d coordinates, and got %d of %d."
              .formatted(FEWEST_ROWS, LONGEST_ROW, rows.length, rows[0].length));
    }
  }

  /** Refuses more data than an example, which keeps it all in one JVM, can hold. */
  static void requireRoom(int rows, int values) {
    if ((long) rows * values > MOST_VALUES) {
      throw new BadInputException(
          "An example holds up to %d values, and %d rows of %d are more. Give it fewer files."
              .formatted(MOST_VALUES, rows, values));
    }
  }

  /** The rows as a NumPy file of float32. */
  public byte[] npy() {
    String axes = shape.stream().map(String::valueOf).collect(Collectors.joining(", "));
    String header =
        "{'descr': '<f4', 'fortran_order': False, 'shape': (" + rows.length + ", " + axes + "), }";
    header += " ".repeat(-(header.length() + 11) & 63) + "\n";
    ByteBuffer file =
        ByteBuffer.allocate(10 + header.length() + 4 * rows.length * rows[0].length)
            .order(ByteOrder.LITTLE_ENDIAN);
    file.put((byte) 0x93).put("NUMPY".getBytes(UTF_8)).put((byte) 1).put((byte) 0);
    file.putShort((short) header.length()).put(header.getBytes(UTF_8));
    for (double[] row : rows) {
      for (double value : row) {
        file.putFloat((float) value);
      }
    }
    return file.array();
  }

  /** The ids and names, as CSV. */
  public byte[] namesCsv() {
    StringBuilder text = new StringBuilder("id,name\n");
    for (int id = 0; id < names.size(); id++) {
      // The apostrophe keeps a spreadsheet from running a file's name as a formula.
      String name = names.get(id).replaceFirst("^(?=[\\t\\r]|\\s*[-=+@])", "'");
      text.append(id).append(",\"").append(name.replace("\"", "\"\"")).append("\"\n");
    }
    return text.toString().getBytes(UTF_8);
  }

  /** The links as a table for {@code --distances}. */
  public byte[] linksCsv() {
    boolean middles = links.stream().anyMatch(link -> link.middle != Link.NO_MIDDLE);
    StringBuilder text =
        new StringBuilder("source,target,distance" + (middles ? ",middle\n" : "\n"));
    for (Link link : links) {
      text.append(link.source).append(',').append(link.target).append(',').append(link.distance);
      text.append(middles ? "," : "").append(link.middle == Link.NO_MIDDLE ? "" : link.middle);
      text.append('\n');
    }
    return text.toString().getBytes(UTF_8);
  }
}
