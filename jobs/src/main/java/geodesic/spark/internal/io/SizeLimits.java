package geodesic.spark.internal.io;

import geodesic.BadInputException;
import java.util.List;

/** The largest inputs that are read. docs/inputs.md states them. */
public final class SizeLimits {
  /** Values in one row: more than a colour image of 1024 by 1024 has. */
  public static final int DIMENSION = 1 << 22;

  /** One line of text, which a task holds whole. */
  public static final int LINE_BYTES = 64 << 20;

  /** Lines that one row may span through line breaks in quoted cells. */
  public static final int LINES_IN_ROW = 2000;

  /** Columns of one table. More are a sign of a file without line breaks. */
  public static final int COLUMNS = 100_000;

  /** Pixels of one image before it is resized. */
  public static final long IMAGE_PIXELS = 64_000_000;

  /** The file of one image, which a task holds whole. */
  public static final int IMAGE_BYTES = 256 << 20;

  /** Arrays in one .npz or .safetensors file, and the bytes that describe them. */
  public static final int ARRAYS = 10_000;

  public static final int DIRECTORY_BYTES = 4 << 20;

  /** One compressed array of a .npz file. */
  public static final long UNPACKED_BYTES = 16L << 30;

  /** No stream in deflate unpacks to more than so many times its length. */
  public static final int DEFLATE_RATIO = 1032;

  /** The stored entries of a sparse matrix, which the driver holds. */
  public static final int SPARSE_ENTRIES = 25_000_000;

  /** A text file of labels, which the driver holds. */
  public static final int LABEL_BYTES = 64 << 20;

  /** A footer is read whole, and a damaged one may claim any length. */
  public static final int PARQUET_FOOTER_BYTES = 256 << 20;

  private SizeLimits() {}

  public static BadInputException tooManyArrays(InputFile file) {
    return new BadInputException(
        "%s has more than the limit of %s arrays. Stack them into one with numpy.stack."
            .formatted(file.shown(), ARRAYS));
  }

  /** The number of values in a row of this shape, which must be within the limit. */
  public static int dimension(List<? extends Number> shape, String where, String fix) {
    double values = 1;
    for (Number size : shape) {
      values *= size.doubleValue();
    }
    if (!(values <= DIMENSION)) {
      throw new BadInputException(
          "%s has rows of shape %s, above the limit of %s values in a row. %s"
              .formatted(where, shape, DIMENSION, fix));
    }
    if (values < 1) {
      throw new BadInputException(where + " has rows without any values.");
    }
    return (int) values;
  }
}
