package geodesic.spark.internal.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import geodesic.metric.Decoder;
import geodesic.solver.Status;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.stored.StoredCells;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.report.Report;
import geodesic.spark.internal.report.ReportBuilder;
import geodesic.spark.internal.report.Strip;
import geodesic.spark.internal.report.StripSheet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** What an example shows at the end: pictures, decoded files, and figures against its data. */
public record ExampleFigures(Example example, Decoder decoder) {
  private static final String PICTURE = "strips.png";
  private static final int PICTURED_PAIRS = 3;
  private static final int MEASURED_PAIRS = 300;

  /** A converged path. */
  private record Solved(int source, int target, double length, double[][] nodes) {}

  /** Writes into the folder, makes the report draw as the example does, and returns a summary. */
  public List<String> write(ReportBuilder report, StoredTable paths, OutputFolder folder) {
    List<Solved> solved = solved(paths);
    List<String> lines = new ArrayList<>(figures(solved));
    example.selfIntersection().ifPresent(test -> report.pairs(crossingLines(solved, test)));
    folder.write("figures.txt", (String.join("\n", lines) + "\n").getBytes(UTF_8));
    List<Strip> strips = report.painter(example::draw).strips();
    if (!strips.isEmpty()) {
      folder.write(PICTURE, StripSheet.png(strips.stream().limit(PICTURED_PAIRS).toList()));
      lines.add("Picture: " + folder.resolve(PICTURE));
    }
    for (Report.Pair pair : report.pairs().stream().limit(PICTURED_PAIRS).toList()) {
      String prefix = "decoded/" + pair.source() + "-" + pair.target() + "/";
      export(pair.path(), prefix + "geodesic", folder);
      export(straight(pair.path()), prefix + "line", folder);
    }
    return lines;
  }

  private void export(double[][] nodes, String prefix, OutputFolder folder) {
    double[][] rows = decoder.decode(nodes);
    for (int n = 0; n < rows.length; n++) {
      String name = String.format(Locale.ROOT, "%s-%03d.", prefix, n);
      example.exports(rows[n]).forEach((ending, bytes) -> folder.write(name + ending, bytes));
    }
  }

  private static double[][] straight(double[][] nodes) {
    int last = nodes.length - 1;
    double[][] line = new double[nodes.length][];
    Arrays.setAll(line, n -> Vectors.between(nodes[0], nodes[last], (double) n / last));
    return line;
  }

  /** The first pairs whose straight lines pass through themselves, whatever their geodesics do. */
  private List<Report.Pair> crossingLines(List<Solved> solved, Predicate<double[]> crosses) {
    return solved.stream()
        .filter(pair -> Arrays.stream(decoder.decode(straight(pair.nodes))).anyMatch(crosses))
        .limit(2 * PICTURED_PAIRS)
        .map(
            s ->
                new Report.Pair(
                    "" + s.source, "" + s.target, Status.CONVERGED.label(), s.length, s.nodes))
        .toList();
  }

  private static List<Solved> solved(StoredTable paths) {
    return paths
        .sample(List.of("source", "target", "length", "path", "status"), MEASURED_PAIRS)
        .stream()
        .filter(row -> Status.CONVERGED.label().equals(row[4]) && !row[0].equals(row[1]))
        .map(
            row ->
                new Solved(
                    Integer.parseInt(row[0].toString()),
                    Integer.parseInt(row[1].toString()),
                    StoredCells.number(row[2]),
                    ((List<?>) row[3]).stream().map(StoredCells::vector).toArray(double[][]::new)))
        .toList();
  }

  private List<String> figures(List<Solved> solved) {
    if (solved.isEmpty()) {
      return List.of("No path converged, so nothing is measured.");
    }
    double[][] rows = example.samples().rows();
    PointIndex index = new PointIndex(rows);
    double radius = radius(rows);
    Function<Function<double[][], double[]>, String> gaps =
        stop -> {
          double[][] codes = solved.stream().map(Solved::nodes).map(stop).toArray(double[][]::new);
          return spread(
              Arrays.stream(decoder.decode(codes))
                  .mapToDouble(row -> Vectors.distance(row, rows[index.nearest(row)]) / radius)
                  .toArray());
        };
    List<String> lines = new ArrayList<>();
    lines.add(
        "Distance of a decoded point from the nearest row of the data, over the data's RMS radius ("
            + solved.size()
            + " converged pairs):");
    lines.add("  halfway along the geodesic:      " + gaps.apply(ExampleFigures::middle));
    lines.add("  halfway along the straight line: " + gaps.apply(nodes -> middle(straight(nodes))));
    lines.add("  at the start (the autoencoder):  " + gaps.apply(nodes -> nodes[0]));
    if (example.distance(0, 0).isPresent()) {
      lines.add("Error of a length against the true distance:");
      lines.add("  geodesic:      " + errors(solved, Solved::length));
      lines.add(
          "  straight line: "
              + errors(solved, s -> Vectors.distance(s.nodes[0], s.nodes[s.nodes.length - 1])));
    }
    example.selfIntersection().ifPresent(test -> lines.addAll(crossings(solved, test)));
    return lines;
  }

  private List<String> crossings(List<Solved> solved, Predicate<double[]> crosses) {
    Function<UnaryOperator<double[][]>, String> count =
        frames -> {
          long[] counts =
              solved.stream()
                  .map(pair -> frames.apply(pair.nodes))
                  .mapToLong(rows -> Arrays.stream(rows).filter(crosses).count())
                  .toArray();
          return "%d of %d paths, in %d frames"
              .formatted(
                  Arrays.stream(counts).filter(n -> n > 0).count(),
                  counts.length,
                  Arrays.stream(counts).sum());
        };
    UnaryOperator<double[][]> ends = nodes -> new double[][] {nodes[0], nodes[nodes.length - 1]};
    return List.of(
        "The mesh passes through itself:",
        "  along the geodesic:                " + count.apply(decoder::decode),
        "  along the straight line of codes:  " + count.apply(n -> decoder.decode(straight(n))),
        "  along that of vertex positions:    " + count.apply(n -> straight(decoder.decode(n))),
        "  at an end (the autoencoder):       " + count.apply(n -> decoder.decode(ends.apply(n))));
  }

  private String errors(List<Solved> solved, Function<Solved, Double> length) {
    return spread(
        solved.stream()
            .mapToDouble(s -> length.apply(s) / example.distance(s.source, s.target).orElseThrow())
            .map(ratio -> Math.abs(ratio - 1))
            .toArray());
  }

  private static double[] middle(double[][] nodes) {
    return nodes[nodes.length / 2];
  }

  private static double radius(double[][] rows) {
    double[] mean = new double[rows[0].length];
    Arrays.stream(rows).forEach(row -> Vectors.add(mean, 1.0 / rows.length, row));
    return Math.sqrt(
        Arrays.stream(rows).mapToDouble(r -> Vectors.squaredDistance(r, mean)).sum() / rows.length);
  }

  private static String spread(double[] shares) {
    return String.format(
        Locale.ROOT,
        "median %.1f%%, 90th percentile %.1f%%",
        100 * Scalars.quantile(shares, 0.5),
        100 * Scalars.quantile(shares, 0.9));
  }
}
