package geodesic.spark.internal.io.array;

import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a file, or of a member of a zip archive.
 *
 * @param packed whether they are compressed, so that reading must begin at their start
 * @param member where in the archive they lie, if they are a member
 */
record ArrayContent(InputFile file, boolean packed, @Nullable Member member)
    implements Serializable {
  /** A member's place, its length when unpacked, and its CRC-32. */
  record Member(long offset, long length, long checksum) implements Serializable {}

  static ArrayContent of(Storage storage, InputFile file) throws IOException {
    return new ArrayContent(file, storage.isGzip(file), null);
  }

  /** The bytes from an offset on. Compressed ones are compared with their checksum at the end. */
  InputStream open(Storage storage, long offset) throws IOException {
    if (member == null) {
      return storage.open(file, offset);
    }
    InputStream in = storage.open(file, member.offset());
    try {
      in = packed ? new Inflated(in, member.checksum()) : in;
      Storage.skip(in, offset);
      return in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** The length of the bytes. Gzip ends with it, so the expected length needs no unpacking. */
  long length(Storage storage, long expected) throws IOException {
    if (member != null || !packed) {
      return member != null ? member.length() : file.length();
    }
    try (FSDataInputStream in = storage.openStored(file)) {
      in.seek(file.length() - 4);
      if (Integer.reverseBytes(in.readInt()) == (int) expected
          && expected / SizeLimits.DEFLATE_RATIO <= file.length()) {
        return expected;
      }
    }
    try (InputStream in = storage.open(file, 0)) {
      return in.transferTo(OutputStream.nullOutputStream());
    }
  }

  private static final class Inflated extends InflaterInputStream {
    private final CRC32 sum = new CRC32();
    private final long expected;

    Inflated(InputStream in, long expected) {
      super(in, new Inflater(true), 1 << 16);
      this.expected = expected;
    }

    @Override
    public int read(byte[] bytes, int from, int length) throws IOException {
      int read = super.read(bytes, from, length);
      if (read >= 0) {
        sum.update(bytes, from, read);
      } else if (sum.getValue() != expected) {
        throw new ZipException("it does not match its checksum");
      }
      return read;
    }

    @Override
    public void close() throws IOException {
      inf.end();
      super.close();
    }
  }
}
