package geodesic.spark.internal.report;

import static org.apache.spark.sql.functions.col;

import geodesic.internal.linalg.Scaling;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.image.Picture;
import geodesic.spark.internal.io.image.PictureRenderer;
import java.io.Serializable;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StringType;

/** Shows paths that nothing can decode by the real texts or images whose codes lie nearest. */
public final class NearestRows {

  /** The size at which the page shows a frame. */
  private static final int THUMBNAIL_SIDE = 96;

  /** A text is cut to a few lines of the page. */
  private static final int MOST_CHARACTERS = 240;

  /** The point that is nearest to a place, among those seen so far. */
  private record Match(Object id, double squaredDistance) implements Serializable {
    /** Ties go by id, so that the order of the tasks does not matter. */
    Match or(Match other) {
      int order = Double.compare(squaredDistance, other.squaredDistance);
      return (order != 0 ? order : id.toString().compareTo(other.id.toString())) <= 0
          ? this
          : other;
    }
  }

  private NearestRows() {}

  /** Whether a table's rows are texts, image files or arrays of pixels. */
  public static boolean canShow(PointTable data) {
    return !(data.rows().schema().apply("z").dataType() instanceof ArrayType)
        || (data.shape().size() > 1
            && PictureRenderer.fit(data.shape(), new double[0][]).areImages());
  }

  /**
   * A strip for each of the first few pairs. It takes one Spark job over each table.
   *
   * @param codes the points that the pairs were solved among
   * @param data the rows that those were encoded from, with the same ids
   */
  public static List<Strip> strips(
      List<Report.Pair> pairs, PointTable codes, PointTable data, Scaling scaling) {
    List<Report.Pair> shown = pairs.stream().limit(PairStrips.MOST_STRIPS).toList();
    if (shown.isEmpty()) {
      return List.of();
    }
    List<double[][]> stops = shown.stream().map(pair -> PairStrips.stops(pair.path())).toList();
    List<Object> ids =
        nearest(
            stops.stream().flatMap(Arrays::stream).map(scaling::apply).toArray(double[][]::new),
            codes,
            scaling);
    Map<Object, Object> contents = contents(ids, data);
    boolean areTexts = data.rows().schema().apply("z").dataType() instanceof StringType;
    List<Strip> strips = new ArrayList<>();
    int first = 0;
    for (int i = 0; i < shown.size(); i++) {
      int half = stops.get(i).length / 2;
      List<Strip.Row> rows = new ArrayList<>();
      for (String label : PairStrips.LABELS) {
        List<Object> found = ids.subList(first, first + half).stream().map(contents::get).toList();
        rows.add(areTexts ? texts(label, found) : images(label, found));
        first += half;
      }
      String kind = areTexts ? "texts" : "images";
      strips.add(new Strip(PairStrips.caption(shown.get(i)) + ": the nearest real " + kind, rows));
    }
    return strips;
  }

  /** Shows neighbours by the rows that they were encoded from. It takes one Spark job. */
  public static List<Strip> strips(NeighbourStrips neighbours, PointTable data) {
    Map<Object, Object> contents =
        contents(neighbours.indexes().stream().map(neighbours::id).toList(), data);
    return neighbours.strips(
        index -> {
          Object content = Objects.requireNonNull(contents.get(neighbours.id(index)));
          return content instanceof byte[] png ? PictureRenderer.ofPng(png) : content;
        });
  }

  /** The start of a text, which fits a few lines of the page. */
  static String shortened(String text) {
    return text.codePointCount(0, text.length()) <= MOST_CHARACTERS
        ? text
        : text.substring(0, text.offsetByCodePoints(0, MOST_CHARACTERS)) + "...";
  }

  private static List<Object> nearest(double[][] places, PointTable codes, Scaling scaling) {
    JavaRDD<List<Match>> ofParts =
        codes
            .rows()
            .select("id", "z")
            .javaRDD()
            .mapPartitions(rows -> List.of(nearest(places, rows, scaling)).iterator());
    List<Match> matches =
        Transfers.reduce(
            ofParts,
            (a, b) -> IntStream.range(0, a.size()).mapToObj(i -> a.get(i).or(b.get(i))).toList());
    return matches.stream().map(Match::id).toList();
  }

  private static List<Match> nearest(double[][] places, Iterator<Row> rows, Scaling scaling) {
    Match[] best = new Match[places.length];
    Arrays.fill(best, new Match("", Double.POSITIVE_INFINITY));
    while (rows.hasNext()) {
      Row row = rows.next();
      double[] point = scaling.apply(Coordinates.of(row, 1));
      for (int i = 0; i < places.length; i++) {
        double squared = Vectors.squaredDistance(places[i], point);
        if (squared <= best[i].squaredDistance) {
          best[i] = best[i].or(new Match(row.get(0), squared));
        }
      }
    }
    return List.of(best);
  }

  /** By id, the start of a text or a small PNG file. */
  private static Map<Object, Object> contents(List<Object> ids, PointTable data) {
    List<Integer> shape = List.copyOf(data.shape());
    return Transfers.collect(
            data.rows()
                .select("id", "z")
                .where(col("id").isin(ids.stream().distinct().toArray()))
                .javaRDD()
                .map(row -> new AbstractMap.SimpleEntry<>(row.get(0), content(row, shape))))
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  private static Object content(Row row, List<Integer> shape) throws Picture.Undecodable {
    if (row.get(1) instanceof String text) {
      return shortened(text);
    }
    if (row.get(1) instanceof byte[] file) {
      return PictureRenderer.png(Picture.decode(file).thumbnail(THUMBNAIL_SIDE));
    }
    double[] pixels = Coordinates.of(row, 1);
    return PictureRenderer.png(
        StripJson.shrunk(PictureRenderer.fit(shape, new double[][] {pixels}).draw(pixels)));
  }

  /** A text that is nearest to several places in a row is given once. */
  private static Strip.Row texts(String label, List<Object> found) {
    List<String> texts =
        IntStream.range(0, found.size())
            .filter(i -> i == 0 || !found.get(i).equals(found.get(i - 1)))
            .mapToObj(i -> (String) found.get(i))
            .toList();
    return new Strip.Row(label, List.of(), texts);
  }

  private static Strip.Row images(String label, List<Object> found) {
    return new Strip.Row(
        label, found.stream().map(png -> PictureRenderer.ofPng((byte[]) png)).toList());
  }
}
