package geodesic.spark.internal.jobs.graph;

import geodesic.internal.format.Safetensors;
import geodesic.internal.format.Tensor;
import geodesic.spark.internal.cluster.Cached;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.table.Cores;
import geodesic.spark.internal.progress.Progress;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/**
 * Brings the one result of each task to the driver, a few at a time, and saves it there. A resumed
 * run computes only the results that are missing.
 *
 * @param name differs for work whose results would differ
 */
record SavedResults(ResumeState state, String name, Progress progress) {
  /** The size of a wave. A killed driver loses a whole wave, but small ones leave cores idle. */
  private static final int TASKS_PER_CORE = 2;

  /** The driver holds so many results at once. */
  private static final int COLLECTED_TOGETHER = 4;

  /** Passes each partition's safetensors to an action, in the order of the partitions. */
  void forEach(JavaRDD<byte[]> results, Consumer<Map<String, Tensor>> action) {
    int count = results.getNumPartitions();
    int waveSize = TASKS_PER_CORE * Cores.expected(results.context());
    for (int first = 0; first < count; first += waveSize) {
      int end = Math.min(count, first + waveSize);
      int[] missing = IntStream.range(first, end).filter(task -> saved(task).isEmpty()).toArray();
      try (Cached<byte[]> wave = new Cached<>(Transfers.only(results, missing))) {
        Iterator<byte[]> made = fetch(wave, missing.length);
        for (int task = first; task < end; task++) {
          boolean isNew = Arrays.binarySearch(missing, task) >= 0;
          action.accept(isNew ? save(task, made.next()) : saved(task));
          progress.add(1);
        }
      }
    }
  }

  /** Computes a whole wave at once, and then collects it piece by piece. */
  private static Iterator<byte[]> fetch(Cached<byte[]> wave, int size) {
    if (size > COLLECTED_TOGETHER) {
      // Counting fills the cache, with all the tasks in parallel.
      var unused = wave.rdd().count();
    }
    return IntStream.iterate(0, first -> first < size, first -> first + COLLECTED_TOGETHER)
        .mapToObj(
            first -> IntStream.range(first, Math.min(size, first + COLLECTED_TOGETHER)).toArray())
        .flatMap(tasks -> Transfers.collect(Transfers.only(wave.rdd(), tasks)).stream())
        .iterator();
  }

  private Map<String, Tensor> saved(int task) {
    return state.part(name + "-" + task);
  }

  private Map<String, Tensor> save(int task, byte[] bytes) {
    Map<String, Tensor> result = Safetensors.read(bytes, name);
    state.savePart(name + "-" + task, result);
    return result;
  }
}
