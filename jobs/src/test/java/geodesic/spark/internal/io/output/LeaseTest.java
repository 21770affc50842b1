package geodesic.spark.internal.io.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LeaseTest {
  private static final Configuration HADOOP = new Configuration();

  @TempDir Path folder;

  private Lease lease(Duration patience) {
    return new Lease(HADOOP, HadoopFiles.path(HADOOP, folder.toString()), patience);
  }

  @Test
  void refusesASecondWriterUntilTheFirstIsDone() {
    Lease second = lease(Duration.ofMinutes(1));
    try (Lease first = lease(Duration.ZERO)) {
      first.acquire();
      assertThatThrownBy(second::acquire).hasMessageContaining("Another job is writing");
      Lease.requireHeld(HADOOP, first.file());
    }
    second.acquire();
    second.close();
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void ofWritersThatStartTogetherOneWins() {
    List<Lease> rivals = Stream.generate(() -> lease(Duration.ofMinutes(1))).limit(4).toList();
    var pool = Executors.newFixedThreadPool(rivals.size());
    List<CompletableFuture<Boolean>> tries =
        rivals.stream()
            .map(
                rival ->
                    CompletableFuture.runAsync(rival::acquire, pool).handle((done, e) -> e == null))
            .toList();
    assertThat(tries.stream().filter(CompletableFuture::join)).hasSize(1);
    rivals.forEach(Lease::close);
    pool.shutdown();
  }

  @Test
  void aSilentWriterIsReplacedAndThenFindsOut() throws IOException {
    Path silent = Files.writeString(folder.resolve("_writer-elsewhere-1-abc"), "7\n");
    try (Lease next = lease(Duration.ofMillis(300))) {
      next.acquire();
      assertThatThrownBy(
              () -> Lease.requireHeld(HADOOP, HadoopFiles.path(HADOOP, silent.toString())))
          .hasMessageContaining("taken it over");
    }
  }
}
