package geodesic.spark.internal.io.image;

import com.drew.imaging.jpeg.JpegProcessingException;
import com.drew.imaging.jpeg.JpegSegmentData;
import com.drew.imaging.jpeg.JpegSegmentReader;
import com.drew.imaging.jpeg.JpegSegmentType;
import com.drew.lang.ByteArrayReader;
import com.drew.lang.SequentialByteArrayReader;
import com.drew.metadata.Metadata;
import com.drew.metadata.exif.ExifIFD0Directory;
import com.drew.metadata.exif.ExifReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** The EXIF orientation, from 1 to 8, which says how a camera's stored pixels are to be turned. */
record ExifOrientation(int code) {
  private static final int PNG_SIGNATURE_BYTES = 8;
  private static final int PNG_EXIF_CHUNK = 0x65584966;

  /** Metadata that is missing or damaged leaves a picture as it is stored, as viewers do. */
  static ExifOrientation of(byte[] file) {
    Metadata metadata = new Metadata();
    try {
      if (file[0] == (byte) 0xff) {
        List<JpegSegmentType> exif = List.of(JpegSegmentType.APP1);
        JpegSegmentData segments =
            JpegSegmentReader.readSegments(new SequentialByteArrayReader(file), exif);
        new ExifReader().readJpegSegments(segments.getSegments(exif.get(0)), metadata, exif.get(0));
      } else {
        readPng(file, metadata);
      }
    } catch (IOException | JpegProcessingException | RuntimeException damaged) {
      return new ExifOrientation(1);
    }
    ExifIFD0Directory tags = metadata.getFirstDirectoryOfType(ExifIFD0Directory.class);
    Integer code = tags == null ? null : tags.getInteger(ExifIFD0Directory.TAG_ORIENTATION);
    return new ExifOrientation(code == null || code < 1 || code > 8 ? 1 : code);
  }

  /** The library's own reader of PNG would unpack every chunk of text, whatever its size. */
  private static void readPng(byte[] file, Metadata metadata) {
    ByteBuffer png = ByteBuffer.wrap(file);
    for (long at = PNG_SIGNATURE_BYTES; at + 12 <= png.limit(); ) {
      long end = at + 8 + Integer.toUnsignedLong(png.getInt((int) at));
      if (png.getInt((int) at + 4) == PNG_EXIF_CHUNK && end <= png.limit()) {
        byte[] chunk = Arrays.copyOfRange(file, (int) at + 8, (int) end);
        new ExifReader().extract(new ByteArrayReader(chunk), metadata);
        return;
      }
      at = end + 4;
    }
  }

  /** Whether the stored rows are the picture's columns. */
  boolean transposes() {
    return code >= 5;
  }

  /** Whether the stored rows are read from their end. */
  boolean reversesX() {
    return code == 2 || code == 3 || code == 7 || code == 8;
  }

  /** Whether the stored columns are read from their end. */
  boolean reversesY() {
    return code == 3 || code == 4 || code == 6 || code == 7;
  }
}
