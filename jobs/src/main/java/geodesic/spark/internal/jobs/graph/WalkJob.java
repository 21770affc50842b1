package geodesic.spark.internal.jobs.graph;

import geodesic.internal.format.Safetensors;
import geodesic.internal.format.Tensor;
import geodesic.internal.graph.DiffusionCosts;
import geodesic.internal.graph.Pace;
import geodesic.internal.graph.PointGraph;
import geodesic.internal.graph.PointLinks;
import geodesic.internal.graph.Walk;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/**
 * Runs the diffusion metric's {@link Walk} on the executors. Each task takes some columns of the
 * sketch through all the steps, with no shuffle between them. One shuffle then sums the columns,
 * for a range of the points at a time.
 */
final class WalkJob {
  private static final int POINTS_PER_RANGE = 1 << 17;

  /** The sketch has all its columns up to SMALL points, half up to MEDIUM, and a quarter beyond. */
  private static final int SMALL = 250_000;

  private static final int MEDIUM = 1_500_000;

  private final PointLinks points;
  private final int[] samples;
  private final int columns;
  private final float[][] squares;
  private final double[][] norms;
  private final float[][][] sketches;
  private int rangesTaken;
  private int linksTaken;

  /**
   * What each task needs.
   *
   * @param samples the vertex of each of the model's samples
   */
  private record Shared(Walk walk, int[] samples, int width) implements Serializable {}

  /**
   * The contribution of some columns to a range of the points, at one scale.
   *
   * @param column the first of those columns
   * @param squares the squared difference along each link
   * @param norms the squared norm of each point's row
   * @param rows the rows of the samples in the range; empty if the model does not store these
   *     columns
   */
  private record Slice(int column, int scale, float[] squares, double[] norms, float[] rows)
      implements Serializable {}

  WalkJob(PointLinks points, int[] samples) {
    this.points = points;
    this.samples = samples;

    columns = columnsFor(points.size());
    squares = new float[Walk.SCALES][];
    norms = new double[Walk.SCALES][];
    sketches = new float[Walk.SCALES][samples.length][];
  }

  private static int columnsFor(int points) {
    if (points <= SMALL) {
      return DiffusionCosts.SKETCH_COLUMNS;
    }
    return DiffusionCosts.SKETCH_COLUMNS / (points <= MEDIUM ? 2 : 4);
  }

  /** Walks, unless an earlier run has saved the sums under this name. */
  GraphJob.Result run(
      SparkContext context, int width, ResumeState state, String name, Feedback feedback) {
    int ranges = ranges(points.size());
    try (Progress progress = feedback.progress("Walking", "parts of the graph", ranges)) {
      Broadcast<Shared> shared =
          Transfers.broadcast(
              context,
              new Shared(new Walk(points.links(), Pace.of(points.size())), samples, width));
      try {
        JavaRDD<Tuple2<Integer, Slice>> slices =
            Transfers.tasks(context, columns / width)
                .flatMap(task -> slices(shared.value(), task * width));
        // Shuffles would merge the map tasks of a small shuffle, so the size is overstated.
        JavaRDD<byte[]> sums =
            Shuffles.send(slices, ranges, Double.MAX_VALUE)
                .mapPartitions(part -> List.of(Safetensors.write(sum(part, width))).iterator());
        new SavedResults(state, name, progress).forEach(sums, this::take);
      } finally {
        shared.destroy();
      }
    }
    return new GraphJob.Result(PointGraph.of(points, squares, norms), sketches);
  }

  private static int ranges(int points) {
    return 1 + (points - 1) / POINTS_PER_RANGE;
  }

  private static IntStream samplesIn(int[] samples, int range) {
    return IntStream.range(0, samples.length).filter(n -> samples[n] / POINTS_PER_RANGE == range);
  }

  /**
   * A task's slices, each with its range. They are computed lazily, since together they are large.
   */
  private static Iterator<Tuple2<Integer, Slice>> slices(Shared shared, int column) {
    Walk.Sketch sketch = shared.walk.new Sketch(column, shared.width);
    int ranges = ranges(shared.walk.size());
    return Batches.each(
        IntStream.range(0, Walk.SCALES * ranges).iterator(),
        n -> {
          int scale = n / ranges;
          int range = n % ranges;
          int from = range * POINTS_PER_RANGE;
          int to = Math.min(shared.walk.size(), from + POINTS_PER_RANGE);
          sketch.advanceTo(scale);
          int[] stored =
              column < DiffusionCosts.STORED_COLUMNS
                  ? samplesIn(shared.samples, range).map(i -> shared.samples[i]).toArray()
                  : new int[0];
          Slice slice =
              new Slice(
                  column,
                  scale,
                  sketch.squaresAlongLinks(from, to),
                  IntStream.range(from, to).mapToDouble(i -> sketch.dot(i, i)).toArray(),
                  sketch.rows(stored));
          return List.of(new Tuple2<>(range, slice));
        });
  }

  /**
   * Adds up the slices of a range in the order of their columns, so that rounding does not depend
   * on the shuffle.
   */
  private static Map<String, Tensor> sum(Iterator<Slice> arrived, int width) {
    List<Slice> all = new ArrayList<>();
    arrived.forEachRemaining(all::add);
    all.sort(Comparator.comparingInt(Slice::column));
    Map<String, Tensor> sums = new HashMap<>();
    for (int scale = 0; scale < Walk.SCALES; scale++) {
      int wanted = scale;
      List<Slice> slices = all.stream().filter(slice -> slice.scale == wanted).toList();
      float[] squares = new float[slices.get(0).squares.length];
      double[] norms = new double[slices.get(0).norms.length];
      int count = slices.get(0).rows.length / width;
      int stored = Math.min(DiffusionCosts.STORED_COLUMNS, slices.size() * width);
      float[] rows = new float[count * stored];
      for (Slice slice : slices) {
        Floats.combine(squares, 1, squares, 1, slice.squares);
        Vectors.add(norms, 1, slice.norms);
        for (int n = 0; n < slice.rows.length / width; n++) {
          System.arraycopy(slice.rows, n * width, rows, n * stored + slice.column, width);
        }
      }
      sums.put("squares" + scale, Tensor.of(squares, squares.length));
      sums.put("norms" + scale, Tensor.of(norms, norms.length));
      sums.put("rows" + scale, Tensor.of(rows, count, stored));
    }
    return sums;
  }

  /** Takes the sums of the next range. */
  private void take(Map<String, Tensor> sums) {
    int links = 0;
    for (int scale = 0; scale < Walk.SCALES; scale++) {
      if (rangesTaken == 0) {
        squares[scale] = new float[points.links().graph().targets().length / 2];
        norms[scale] = new double[points.size()];
      }
      float[] someSquares = Objects.requireNonNull(sums.get("squares" + scale)).floats();
      double[] someNorms = Objects.requireNonNull(sums.get("norms" + scale)).values();
      links = someSquares.length;
      System.arraycopy(someSquares, 0, squares[scale], linksTaken, links);
      System.arraycopy(
          someNorms, 0, norms[scale], rangesTaken * POINTS_PER_RANGE, someNorms.length);
      Iterator<float[]> rows =
          Arrays.asList(Objects.requireNonNull(sums.get("rows" + scale)).floatRows()).iterator();
      for (int sample : samplesIn(samples, rangesTaken).toArray()) {
        sketches[scale][sample] = rows.next();
      }
    }
    linksTaken += links;
    rangesTaken++;
  }
}
