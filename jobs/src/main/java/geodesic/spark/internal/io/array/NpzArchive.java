package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FSDataInputStream;

/** Finds the arrays of a .npz file, which is a zip archive of .npy files. */
final class NpzArchive {
  private NpzArchive() {}

  @SuppressWarnings("deprecation") // The builder is newer than the commons-compress of Spark 3.5.
  static ArrayHeaders.Found read(Storage storage, InputFile file) throws IOException {
    List<ArrayFile> arrays = new ArrayList<>();
    List<String> unread = new ArrayList<>();
    List<ZipArchiveEntry> entries;
    try (Directory directory = new Directory(file, storage.openStored(file));
        ZipFile zip = new ZipFile(directory)) {
      entries = Collections.list(zip.getEntries());
    } catch (IOException | IllegalArgumentException e) {
      if (e instanceof BadInputException refusal) {
        throw refusal;
      }
      throw new BadInputException(
          "%s is not a whole .npz archive (%s). Copy or save it again."
              .formatted(file.shown(), Wording.firstLine(ExceptionUtils.getRootCause(e))),
          e);
    }
    if (entries.size() > SizeLimits.ARRAYS) {
      throw SizeLimits.tooManyArrays(file);
    }
    for (ZipArchiveEntry entry : entries) {
      String name = entry.getName().replaceFirst("\\.npy$", "");
      ArrayFile array =
          name.equals(entry.getName())
              ? null
              : ArrayHeaders.npy(storage, content(file, entry), name);
      if (array == null) {
        unread.add(name);
      } else {
        array.requireLength(entry.getSize());
        arrays.add(array);
      }
    }

    return new ArrayHeaders.Found(arrays, unread);
  }

  private static ArrayContent content(InputFile file, ZipArchiveEntry entry) {
    boolean packed = entry.getMethod() == ZipEntry.DEFLATED;
    String shown = Wording.quote(entry.getName()) + " in " + file.shown();
    if ((!packed && entry.getMethod() != ZipEntry.STORED)
        || entry.getGeneralPurposeBit().usesEncryption()) {
      throw new BadInputException(
          shown + " is encrypted, or not packed with deflate. Save it with numpy.savez.");
    }
    if (packed && entry.getSize() > SizeLimits.UNPACKED_BYTES) {
      throw new BadInputException(
          "%s unpacks to %s GiB, above the limit of %s. Save it without compression."
              .formatted(shown, entry.getSize() >> 30, SizeLimits.UNPACKED_BYTES >> 30));
    }
    if (entry.getSize() / (packed ? SizeLimits.DEFLATE_RATIO : 1)
        > Math.min(entry.getCompressedSize(), file.length())) {
      throw new BadInputException(shown + " claims more bytes than it can hold. Save it again.");
    }
    return new ArrayContent(
        file,
        packed,
        new ArrayContent.Member(entry.getDataOffset(), entry.getSize(), entry.getCrc()));
  }

  /** The archive for the reading of its directory, which stays in the heap and so is limited. */
  private static final class Directory implements SeekableByteChannel {
    private final InputFile file;
    private final FSDataInputStream in;
    private long position;
    private long taken;

    Directory(InputFile file, FSDataInputStream in) {
      this.file = file;
      this.in = in;
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
      if (position >= size()) {
        return -1;
      }
      byte[] bytes = new byte[(int) Math.min(target.remaining(), size() - position)];
      taken += bytes.length;
      if (taken > SizeLimits.DIRECTORY_BYTES) {
        throw SizeLimits.tooManyArrays(file);
      }
      in.seek(position);
      in.readFully(bytes);
      position += bytes.length;
      target.put(bytes);
      return bytes.length;
    }

    @Override
    public long position() {
      return position;
    }

    @Override
    public SeekableByteChannel position(long next) {
      position = next;
      return this;
    }

    @Override
    public long size() {
      return file.length();
    }

    @Override
    public int write(ByteBuffer source) {
      throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long size) {
      throw new NonWritableChannelException();
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
