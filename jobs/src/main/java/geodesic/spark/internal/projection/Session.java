package geodesic.spark.internal.projection;

import ai.djl.ndarray.types.DataType;
import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.spark.internal.djl.ModelFile;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** A network of two inputs in its engine. Each JVM loads it once, and its tasks share it. */
abstract class Session {
  private static final Map<String, Session> LOADED = new ConcurrentHashMap<>();

  /**
   * The tensors of a call.
   *
   * @param shape that of one point
   * @param timeRank 0 for a scalar, and otherwise the number of axes, the first of which is the
   *     batch
   * @param sharedTime whether that first axis has length 1 whatever the batch
   */
  record Signature(List<Integer> shape, DataType timeType, int timeRank, boolean sharedTime)
      implements Serializable {
    boolean holds(double time) {
      return timeType.isFloating() || time == (int) time;
    }

    long[] pointsShape(int count) {
      return LongStream.concat(LongStream.of(count), shape.stream().mapToLong(n -> n)).toArray();
    }

    long[] timeShape(int count) {
      return LongStream.range(0, timeRank)
          .map(axis -> axis > 0 || sharedTime ? 1 : count)
          .toArray();
    }

    /** ONNX Runtime takes bytes for other types only from a direct buffer. */
    ByteBuffer times(int count, double time) {
      int length = timeRank == 0 || sharedTime ? 1 : count;
      ByteBuffer buffer = ByteBuffer.allocateDirect(length * timeType.getNumOfBytes());
      buffer.order(ByteOrder.nativeOrder());
      while (buffer.hasRemaining()) {
        switch (timeType) {
          case INT32 -> buffer.putInt((int) time);
          case INT64 -> buffer.putLong((long) time);
          case FLOAT64 -> buffer.putDouble(time);
          default -> buffer.putFloat((float) time);
        }
      }
      return buffer.rewind();
    }
  }

  /**
   * The signatures worth trying, the likeliest first.
   *
   * @param shape that of a point, or an empty list if the user gave none
   */
  abstract List<Signature> signatures(int size, List<Integer> shape);

  /**
   * The first output for so many points.
   *
   * @throws BadInputException if the network fails on them
   */
  abstract float[] run(Signature signature, int count, float[] points, double time);

  static Session of(ModelFile file) {
    return LOADED.computeIfAbsent(file.fingerprint(), unused -> load(file));
  }

  private static Session load(ModelFile file) {
    try {
      Path folder = Files.createTempDirectory("geodesic-denoiser");
      try {
        for (Map.Entry<String, byte[]> part : file.files().entrySet()) {
          FileUtils.writeByteArrayToFile(folder.resolve(part.getKey()).toFile(), part.getValue());
        }
        Path path = folder.resolve(file.name());
        return file.format() == ModelFile.Format.ONNX
            ? new OnnxSession(path)
            : new TorchScriptSession(path);
      } finally {
        FileUtils.deleteQuietly(folder.toFile());
      }
    } catch (IOException | LinkageError e) {
      throw new SystemFailure("This machine cannot load " + file.name() + ": " + e, e);
    }
  }

  /** An engine's complaint in one line. It is the network's fault, unless memory ran out. */
  static RuntimeException blamed(String what, Exception failure) {
    String message = String.valueOf(ExceptionUtils.getRootCause(failure).getMessage());
    String reason =
        message
            .lines()
            .filter(line -> line.matches("\\w*Error: .*"))
            .reduce((first, last) -> last)
            .orElse(message.strip().replaceAll("\\s+", " "));
    return reason.matches("(?i).*(bad_alloc|(can't|cannot|failed to) allocate|not enough memory).*")
        ? new SystemFailure("The denoiser ran out of memory: " + reason, failure)
        : new BadInputException(what + ": " + reason, failure);
  }
}
