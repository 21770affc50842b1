package geodesic.spark.internal.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The right to write into a folder, with no need of locks, renames or agreeing clocks.
 *
 * <p>Each writer makes a file of its own and then looks for others, so of two that start together
 * at least one sees the other. The holder keeps rewriting its file. A file that stays the same for
 * a while, or whose process on this machine is gone, is a dead writer's and is removed. Should that
 * writer only have been frozen, it finds its file missing and publishes nothing more.
 */
final class Lease implements AutoCloseable {
  static final String PREFIX = "_writer-";

  private static final Duration BEAT = Duration.ofSeconds(2);
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final Duration LONG_AGO = Duration.ofMinutes(15);
  private static final Pattern NAME = Pattern.compile(PREFIX + "(\\w+)-(\\d{1,18})-\\w+");
  private static final String MACHINE = machine();

  private final Configuration hadoop;
  private final Path folder;
  private final Path file;
  private final Duration patience;
  private final Map<String, String> foundDead = new HashMap<>();
  private @Nullable ScheduledExecutorService heart;
  private long beats;

  Lease(Configuration hadoop, Path folder) {
    this(hadoop, folder, PATIENCE);
  }

  Lease(Configuration hadoop, Path folder, Duration patience) {
    this.hadoop = hadoop;
    this.folder = folder;
    this.patience = patience;
    String nonce = UUID.randomUUID().toString().substring(0, 8);
    file = new Path(folder, PREFIX + MACHINE + "-" + ProcessHandle.current().pid() + "-" + nonce);
  }

  /** Refuses if another writer is alive. This may have to watch it for a while. */
  void requireFree() {
    others().forEach(this::requireDead);
  }

  /** Takes the lease, and removes those of dead writers. */
  @SuppressWarnings("FutureReturnValueIgnored") // A beat catches its own failures.
  synchronized void acquire() {
    requireFree();
    write();
    try {
      for (FileStatus other : others()) {
        String name = other.getPath().getName();
        if (!foundDead.containsKey(name) && name.compareTo(file.getName()) < 0) {
          // Both have just started. The other waits for this one to give way.
          throw taken();
        }
        requireDead(other);
        HadoopFiles.delete(hadoop, other.getPath());
      }
    } catch (RuntimeException e) {
      HadoopFiles.delete(hadoop, file);
      throw e;
    }
    heart =
        Executors.newSingleThreadScheduledExecutor(
            work -> {
              Thread thread = new Thread(work, "geodesic-lease");
              thread.setDaemon(true);
              return thread;
            });
    heart.scheduleWithFixedDelay(
        this::beat, BEAT.toMillis(), BEAT.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** The file whose presence shows that the lease still holds. */
  Path file() {
    return file;
  }

  /** Throws if another writer has taken over, or the folder was removed. */
  static void requireHeld(Configuration hadoop, Path file) {
    if (HadoopFiles.status(hadoop, file) == null) {
      throw new BadInputException(
          "The output %s was removed, or another writer has taken it over."
              .formatted(HadoopFiles.display(file.getParent())));
    }
  }

  @Override
  public synchronized void close() {
    if (heart != null) {
      heart.shutdown();
      heart = null;
      HadoopFiles.delete(hadoop, file);
    }
  }

  private synchronized void beat() {
    try {
      if (heart != null && HadoopFiles.status(hadoop, file) != null) {
        write();
      }
    } catch (RuntimeException e) {
      // The storage is away or full. The job's own writes report that, if it lasts.
    }
  }

  private void write() {
    HadoopFiles.write(hadoop, file, (++beats + "\n").getBytes(UTF_8));
  }

  private List<FileStatus> others() {
    return HadoopFiles.list(hadoop, folder).stream()
        .filter(entry -> NAME.matcher(entry.getPath().getName()).matches())
        .filter(entry -> !entry.getPath().getName().equals(file.getName()))
        .toList();
  }

  private void requireDead(FileStatus other) {
    String name = other.getPath().getName();
    String first = pulse(other.getPath());
    boolean old = System.currentTimeMillis() - other.getModificationTime() > LONG_AGO.toMillis();
    long end = System.nanoTime() + patience.toNanos();
    String now = first;
    while (!now.isEmpty()
        && !now.equals(foundDead.get(name))
        && !old
        && !hasEnded(name)
        && System.nanoTime() - end < 0) {
      LockSupport.parkNanos(BEAT.toNanos() / 8);
      now = pulse(other.getPath());
      if (!now.isEmpty() && !now.equals(first)) {
        throw taken();
      }
    }
    foundDead.put(name, now);
  }

  /** What changes with each beat; empty once the file is gone. */
  private String pulse(Path other) {
    try (InputStream in = HadoopFiles.rawFileSystem(hadoop, other).open(other)) {
      return "beat " + new String(in.readNBytes(32), UTF_8);
    } catch (FileNotFoundException e) {
      return "";
    } catch (IOException e) {
      if (e.getClass().getSimpleName().equals("RemoteFileChangedException")) {
        // On S3, a beat came between opening and reading.
        throw taken();
      }
      throw new UncheckedIOException("Cannot read " + HadoopFiles.display(other), e);
    }
  }

  private static boolean hasEnded(String name) {
    Matcher parts = NAME.matcher(name);
    return parts.matches()
        && parts.group(1).equals(MACHINE)
        && ProcessHandle.of(Long.parseLong(parts.group(2))).isEmpty();
  }

  private BadInputException taken() {
    return new BadInputException(
        "Another job is writing to %s. Wait for it, stop it, or choose another output."
            .formatted(HadoopFiles.display(folder)));
  }

  /** Names the space in which process ids mean the same. Containers on one host each have one. */
  private static String machine() {
    String space;
    try {
      space =
          Files.readString(Paths.get("/proc/sys/kernel/random/boot_id"))
              + Files.readSymbolicLink(Paths.get("/proc/self/ns/pid"));
    } catch (IOException | UnsupportedOperationException e) {
      space = UUID.randomUUID().toString();
    }
    return DigestUtils.sha256Hex(space).substring(0, 12);
  }
}
