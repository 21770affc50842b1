package geodesic.spark.internal.io.stored;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.internal.io.output.Draft;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Abortable;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutputFileTest {
  /** Like S3: a file appears when its stream is closed, and nothing can be renamed. */
  public static final class Uploads extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("uploads:///");
    }

    @Override
    public boolean hasPathCapability(Path path, String capability) {
      return capability.equals(CommonPathCapabilities.ABORTABLE_STREAM);
    }

    @Override
    public boolean rename(Path from, Path to) {
      throw new UnsupportedOperationException();
    }

    @Override
    public FSDataOutputStream create(Path path, boolean overwrite) {
      class Upload extends ByteArrayOutputStream implements Abortable {
        @Override
        public void close() throws IOException {
          Files.write(pathToFile(path).toPath(), toByteArray());
        }

        @Override
        public AbortableResult abort() {
          return null;
        }
      }
      return new FSDataOutputStream(new Upload(), null);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"file://", "uploads://"})
  void theOldFileStaysUntilTheNewOneIsWhole(String scheme, @TempDir java.nio.file.Path folder)
      throws IOException {
    Configuration hadoop = new Configuration();
    hadoop.set("fs.uploads.impl", Uploads.class.getName());
    var file = Files.writeString(folder.resolve("a [1].csv"), "old");
    OutputFile output = OutputFile.check(hadoop, scheme + file, true, List.of());
    try (Draft failed = output.begin()) {
      failed.stream().write(new byte[200_000]);
      assertThat(file).hasContent("old");
    }
    assertThat(file).hasContent("old");
    output.write(new byte[] {'n', 'e', 'w'});
    assertThat(file).hasContent("new");
    assertThat(folder.toFile().list()).hasSize(1);
  }
}
