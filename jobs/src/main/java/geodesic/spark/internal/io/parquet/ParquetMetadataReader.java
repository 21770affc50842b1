package geodesic.spark.internal.io.parquet;

import geodesic.BadInputException;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.Type;

/**
 * Reads a Parquet file's footer. The Parquet library of Spark 3.5 fails on a logical type that is
 * newer than itself, so those are taken off before it sees them.
 */
final class ParquetMetadataReader {
  /** The field id that marks a column of float16, in place of its logical type. */
  private static final int FLOAT16 = Integer.MIN_VALUE;

  private static final int TAIL_BYTES = 8;

  private ParquetMetadataReader() {}

  static ParquetMetadata read(Storage storage, InputFile file) {
    byte[] footer;
    try (FSDataInputStream in = storage.openStored(file)) {
      ByteBuffer tail = ByteBuffer.allocate(TAIL_BYTES).order(ByteOrder.LITTLE_ENDIAN);
      in.readFully(
          Math.max(0, file.length() - TAIL_BYTES),
          tail.array(),
          0,
          (int) Math.min(file.length(), TAIL_BYTES));
      int length = tail.getInt();
      if (!StandardCharsets.ISO_8859_1.decode(tail).toString().equals("PAR1")
          || length <= 0
          || length > Math.min(SizeLimits.PARQUET_FOOTER_BYTES, file.length() - TAIL_BYTES)) {
        throw damaged(file, new EOFException());
      }
      footer = new byte[length];
      in.readFully(file.length() - TAIL_BYTES - length, footer);
    } catch (IOException e) {
      throw file.unreadable(e);
    }
    try {
      FileMetaData stored = Util.readFileMetaData(new ByteArrayInputStream(footer));
      stored.getSchema().stream()
          .filter(SchemaElement::isSetLogicalType)
          .forEach(ParquetMetadataReader::simplify);
      return new ParquetMetadataConverter().fromParquetMetadata(stored);
    } catch (IOException | RuntimeException e) {
      throw damaged(file, e);
    }
  }

  private static void simplify(SchemaElement column) {
    LogicalType._Fields type = column.getLogicalType().getSetField();
    if (type == null || type.name().matches("FLOAT16|VARIANT|GEOMETRY|GEOGRAPHY|UNKNOWN")) {
      column.unsetLogicalType();
      column.setField_id(column.getType_length() == 2 ? FLOAT16 : FLOAT16 + 1);
    }
  }

  static boolean isFloat16(Type column) {
    return column.getId() != null && column.getId().intValue() == FLOAT16;
  }

  /** Whether a column's logical type was taken off. */
  static boolean isSimplified(Type column) {
    return column.getId() != null && column.getId().intValue() <= FLOAT16 + 1;
  }

  private static BadInputException damaged(InputFile file, Exception cause) {
    return new BadInputException(
        file.shown() + " is not a whole Parquet file, or is encrypted. Copy or write it again.",
        cause);
  }
}
