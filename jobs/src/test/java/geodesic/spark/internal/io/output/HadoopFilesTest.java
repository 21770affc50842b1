package geodesic.spark.internal.io.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HadoopFilesTest {
  @TempDir java.nio.file.Path folder;

  /** The local disk, on which no deletion ends before several have begun. */
  public static final class Patient extends RawLocalFileSystem {
    private final CountDownLatch begun = new CountDownLatch(8);

    @Override
    public URI getUri() {
      return URI.create("patient:///");
    }

    @Override
    public boolean delete(Path file, boolean recursive) throws IOException {
      begun.countDown();
      try {
        if (!begun.await(1, TimeUnit.MINUTES)) {
          throw new IOException("The deletions come one at a time");
        }
      } catch (InterruptedException e) {
        throw new InterruptedIOException();
      }
      return !file.getName().equals("7") && super.delete(file, recursive);
    }
  }

  @Test
  void deletionsOverlapAndOneThatFailsIsReported() throws IOException {
    Configuration hadoop = new Configuration();
    hadoop.set("fs.patient.impl", Patient.class.getName());
    List<Path> files = new ArrayList<>();
    for (int name = 0; name < 100; name++) {
      files.add(new Path("patient://" + Files.createFile(folder.resolve("" + name))));
    }
    var unused = HadoopFiles.fileSystem(hadoop, files.get(0));

    assertThatThrownBy(() -> HadoopFiles.deleteAll(hadoop, files))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll("Cannot remove", "/7");
    assertThat(folder.toFile().list()).containsExactly("7");
  }
}
