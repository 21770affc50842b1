package geodesic.spark.internal.jobs.decode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.commons.lang3.function.Failable;
import org.junit.jupiter.api.Test;

class ParallelWritesTest {
  @Test
  void writesSideBySideWithABoundedBacklog() {
    CountDownLatch together = new CountDownLatch(ParallelWrites.THREADS);
    Set<String> written = ConcurrentHashMap.newKeySet();
    try (ParallelWrites writes =
        new ParallelWrites(
            (name, bytes) -> {
              together.countDown();
              assertThat(Failable.call(() -> together.await(1, TimeUnit.MINUTES))).isTrue();
              written.add(name);
            })) {
      for (int n = 1; n <= 100; n++) {
        writes.write("file" + n, new byte[0]);
        assertThat(n - written.size()).isLessThanOrEqualTo(ParallelWrites.MOST_PENDING);
      }
      writes.flush();
      assertThat(written).hasSize(100);
    }
  }

  @Test
  void aFileIsWrittenAgainOnlyAfterItsFirstWriteHasEnded() {
    UncheckedIOException full = new UncheckedIOException(new IOException("No space left"));
    try (ParallelWrites writes =
        new ParallelWrites(
            (name, bytes) -> {
              throw full;
            })) {
      writes.write("same", new byte[0]);
      assertThatThrownBy(() -> writes.write("same", new byte[0])).isSameAs(full);
    }
  }

  @Test
  void theFailureOfTheLastFileIsNotLost() {
    UncheckedIOException full = new UncheckedIOException(new IOException("No space left"));
    try (ParallelWrites writes =
        new ParallelWrites(
            (name, bytes) -> {
              throw full;
            })) {
      writes.write("last", new byte[0]);
      assertThatThrownBy(writes::flush).isSameAs(full);
    }
  }
}
