package geodesic.spark.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.Calibration;
import geodesic.metric.Decoder;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.image.PictureRenderer;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.io.stored.StoredCells;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.jobs.labels.MissingLabels;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.models.DataDecoder;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.report.Report.Setting;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a report from stored folders. It reads bounded samples in this JVM, and uses Spark only
 * to sample a {@link PointTable}.
 */
public final class ReportBuilder {

  /** A browser still turns a scatter plot of so many points smoothly. */
  private static final int MOST_POINTS = 4000;

  /** Long vectors get fewer points, since the driver finds their principal axes. */
  private static final int MOST_COORDINATES = 2_000_000;

  private static final List<String> LISTED_OPTIONS =
      List.of("encoder", "pairs", "metric", "decoder", "constraint", "pull", "solver");

  private final Configuration hadoop;
  private final @Nullable ModelSummary model;
  private final StoredTable table;
  private final PathSample paths;
  private final List<String> remarks = new ArrayList<>();
  private final List<Strip> givenStrips = new ArrayList<>();
  private List<Report.Pair> givenPairs = List.of();
  private String title;
  private double[][] points = new double[0][];
  private List<String> labels = List.of();
  private List<Object> ids = List.of();
  private List<String> texts = List.of();
  private @Nullable List<Strip> givenNeighbours;
  private @Nullable String labelColumn;
  private @Nullable Evaluation evaluation;
  private @Nullable Decoder decoder;
  private List<Integer> decodedShape = List.of();
  private @Nullable Function<double[], BufferedImage> painter;

  /**
   * Opens a table of paths, and the model that they were solved with, if they had one.
   *
   * @throws BadInputException if either is missing, unfinished or damaged, or they do not fit
   */
  public ReportBuilder(Configuration hadoop, @Nullable String model, String paths) {
    this.hadoop = hadoop;
    this.model = model == null ? null : ModelSummary.of(ModelFolder.read(hadoop, model));
    table = new StoredTable(hadoop, paths);
    this.paths = PathSample.of(table);
    title = options().getOrDefault("input", table.toString());
    // A list of columns is recorded as [first, second].
    labelColumn = options().getOrDefault("label-column", "label").replaceAll("^\\[|(,.*|])$", "");
    this.paths.pairs().forEach(pair -> requireDimension("The paths", pair.path()[0].length));
  }

  /** The options that the paths were solved with, by name. */
  public Map<String, String> options() {
    return table.made().options();
  }

  /** What the model does to points. */
  public Scaling scaling() {
    return model == null ? Scaling.NONE : model.contents().scaling();
  }

  /** Names the report. By default it is named after the run's input, or the table. */
  public ReportBuilder title(String text) {
    title = text;
    return this;
  }

  /** Names the column by which the points that are given next are coloured, if they have it. */
  public ReportBuilder labels(@Nullable String column) {
    labelColumn = column;
    return this;
  }

  /** Shows what the labels say of the distances and of augmentation. */
  public ReportBuilder evaluation(Evaluation findings) {
    evaluation = findings;
    return this;
  }

  /** Those that the points have of the coordinates, the ids, the labels and the texts. */
  private List<String> shownColumns(List<String> columns) {
    return Stream.of("z", "id", labelColumn, textColumn())
        .flatMap(wanted -> columns.stream().filter(name -> name.equalsIgnoreCase(wanted)).limit(1))
        .distinct()
        .toList();
  }

  private String textColumn() {
    return options().getOrDefault("text-column", "text");
  }

  /** Keeps the cells beside the coordinates, of rows that have the {@link #shownColumns}. */
  private void describePoints(
      List<String> columns, List<Object[]> rows, @Nullable List<String> missingLabels) {
    ids = cells(columns, rows, "id");
    labels =
        withoutMarks(
            cells(columns, rows, labelColumn).stream().map(ReportBuilder::labelText).toList(),
            missingLabels);
    texts =
        cells(columns, rows, textColumn()).stream()
            .map(cell -> NearestRows.shortened(labelText(cell)))
            .toList();
  }

  private static List<Object> cells(
      List<String> columns, List<Object[]> rows, @Nullable String name) {
    return IntStream.range(0, columns.size())
        .filter(c -> columns.get(c).equalsIgnoreCase(name))
        .boxed()
        .flatMap(c -> rows.stream().map(row -> row[c]))
        .toList();
  }

  /**
   * Empties the labels that mark a row without one: those stated now, or for the paths, or
   * detected.
   */
  private List<String> withoutMarks(List<String> cells, @Nullable List<String> stated) {
    String recorded = options().get("missing-labels");
    MissingLabels tally =
        new MissingLabels(
            stated != null || recorded == null
                ? stated
                : List.of(recorded.replaceAll("^\\[|]$", "").split(", ")));
    cells.forEach(tally::add);
    List<String> marks = tally.marks(false);
    return cells.stream().map(cell -> marks.contains(cell) ? "" : cell).toList();
  }

  private static String labelText(@Nullable Object cell) {
    return PointSet.isLabel(cell) ? String.valueOf(cell) : "";
  }

  /** Shows a sample of these points in place of the model's landmarks. Takes one Spark job. */
  public ReportBuilder points(PointTable input) {
    requireDimension("The points", input.dimension());
    int most = mostPoints(input.dimension());
    double share = Math.min(1, (double) most / (double) input.count());
    List<String> columns = List.of(input.rows().columns());
    Column[] all = Columns.all(input.rows());
    List<Row> rows =
        input
            .rows()
            .select(
                shownColumns(columns).stream()
                    .map(name -> all[columns.indexOf(name)])
                    .toArray(Column[]::new))
            .sample(share, 0)
            .collectAsList();
    points =
        rows.stream().map(row -> scaling().shown(Coordinates.of(row, 0))).toArray(double[][]::new);
    describePoints(
        shownColumns(columns),
        rows.stream()
            .map(row -> IntStream.range(0, row.size()).mapToObj(row::get).toArray())
            .toList(),
        input.missingLabels());
    if (decoder == null && input.shape().size() > 1) {
      // The points are images themselves.
      decoder(images -> images, input.shape());
    }
    return this;
  }

  /** Shows a sample of the column {@code z} in place of the model's landmarks. */
  public ReportBuilder points(StoredTable stored) {
    var rows =
        stored.sample(shownColumns(stored.columns()), mostPoints(dimension())).stream()
            .filter(row -> row[0] != null)
            .toList();
    points =
        rows.stream()
            .map(row -> scaling().shown(StoredCells.vector(row[0])))
            .toArray(double[][]::new);
    describePoints(shownColumns(stored.columns()), rows, null);
    Arrays.stream(points).forEach(point -> requireDimension("The points", point.length));
    return this;
  }

  /**
   * Decodes strips with what {@code --decoder} would name.
   *
   * @throws BadInputException if it is unusable, or does not fit the paths
   */
  public ReportBuilder decoder(String path, @Nullable String output, List<Integer> inputShape) {
    if (dimension() == 0) {
      return this;
    }
    scaling().requireReversible();
    DataDecoder opened = new DataDecoder(hadoop, path, output, inputShape, dimension());
    int size = opened.shape().stream().reduce(1, Math::multiplyExact);
    if (metric().equals("kl") && "second-half".equals(options().get("spread-output"))) {
      List<Integer> half = new ArrayList<>(opened.shape());
      half.set(0, half.get(0) / 2);
      boolean whole = 2 * half.stream().reduce(1, Math::multiplyExact) == size;
      return decoder(
          rows ->
              Arrays.stream(opened.decode(rows))
                  .map(row -> Arrays.copyOf(row, size / 2))
                  .toArray(double[][]::new),
          whole ? half : List.of(size / 2));
    }
    return decoder(opened, opened.shape());
  }

  /** Decodes strips with a function whose results have the given shape. */
  public ReportBuilder decoder(Decoder function, List<Integer> shape) {
    decoder = function;
    decodedShape = shape;
    return this;
  }

  /** Draws each decoded vector in the caller's own way, or each point if there is no decoder. */
  public ReportBuilder painter(Function<double[], BufferedImage> draw) {
    painter = draw;
    return this;
  }

  /** Shows these strips in place of decoded ones. */
  public ReportBuilder strips(List<Strip> strips) {
    givenStrips.addAll(strips);
    return this;
  }

  /** Draws these pairs, if there are any, in place of those that it would choose. */
  public ReportBuilder pairs(List<Report.Pair> pairs) {
    givenPairs = List.copyOf(pairs);
    return this;
  }

  /** Adds a line to the advice. */
  public ReportBuilder remark(String line) {
    remarks.add(line);
    return this;
  }

  /** The pairs that the page draws. */
  public List<Report.Pair> pairs() {
    return givenPairs.isEmpty() ? paths.shown() : givenPairs;
  }

  /** Whether it has strips, or a way to make them. */
  public boolean hasStrips() {
    return !givenStrips.isEmpty() || decoder != null || painter != null;
  }

  /** The strips that the page shows. */
  public List<Strip> strips() {
    if (!givenStrips.isEmpty() || (decoder == null && painter == null)) {
      return List.copyOf(givenStrips);
    }
    return PairStrips.of(pairs(), decoder != null ? decoder : rows -> rows, this::drawing);
  }

  /** Shows these neighbours in place of those that it would find. */
  public ReportBuilder neighbours(List<Strip> strips) {
    givenNeighbours = List.copyOf(strips);
    return this;
  }

  /**
   * The neighbours of a few of its points, under diffusion if the data is rough. It needs a model
   * with a graph.
   */
  public Optional<NeighbourStrips> findNeighbours() {
    if (model == null || model.contents().samples() == null || ids.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new NeighbourStrips(
            model.contents(),
            model.contents().hasRoughSamples() || metric().equals("diffusion"),
            ids,
            scaling().apply(points)));
  }

  /**
   * A neighbour shows as its text, its decoded picture or its label. Bare ids would say nothing.
   */
  private List<Strip> neighbourStrips() {
    if (givenNeighbours != null) {
      return givenNeighbours;
    }
    boolean hasPictures =
        texts.isEmpty()
            && (painter != null
                || (decoder != null
                    && PictureRenderer.fit(decodedShape, new double[0][]).areImages()));
    NeighbourStrips found =
        hasPictures || !texts.isEmpty() || !labels.isEmpty() ? findNeighbours().orElse(null) : null;
    List<Integer> places = found == null ? List.of() : found.places();
    if (found == null || places.isEmpty()) {
      return List.of();
    } else if (!hasPictures) {
      return found.strips(
          place ->
              (texts.isEmpty() ? "Point " + ids.get(place) : texts.get(place))
                  + (labels.isEmpty() || labels.get(place).isEmpty()
                      ? ""
                      : " [" + labels.get(place) + "]"));
    }
    double[][] codes = places.stream().map(place -> points[place]).toArray(double[][]::new);
    double[][] decoded = decoder == null ? codes : decoder.decode(codes);
    Function<double[], BufferedImage> draw = drawing(decoded);
    return found.strips(place -> draw.apply(decoded[places.indexOf(place)]));
  }

  private Function<double[], BufferedImage> drawing(double[][] decoded) {
    if (painter != null) {
      return painter;
    }
    // A flat row of directions or rotations is no image, even if its length is a square.
    boolean poses = decodedShape.size() == 1 && metric().matches("spherical|rotations|kl-vmf");
    return (poses ? PictureRenderer.charts(decoded) : PictureRenderer.fit(decodedShape, decoded))
        ::draw;
  }

  /** The page, as the bytes of a file. */
  public byte[] html() {
    return ReportPage.html(build()).getBytes(UTF_8);
  }

  Report build() {
    boolean euclidean = metric().equals("euclidean");
    List<String> advice =
        new ArrayList<>(Advice.about(model, paths, table.made(), euclidean, evaluation));
    advice.addAll(remarks);
    // A record of options is where secrets are blanked.
    Provenance named = new Provenance(Map.of("input", title), 0, Map.of(), Map.of());
    // The network's blur of rough data has far fewer dimensions than the data.
    Calibration calibration =
        model == null || model.contents().hasRoughSamples() ? null : model.contents().calibration();
    return new Report(
        Objects.requireNonNull(named.options().get("input")),
        cloud(),
        pairs(),
        metric(),
        strips(),
        paths.statusCounts(),
        paths.failures(),
        paths.residuals(),
        model == null ? List.of() : model.losses(),
        calibration == null ? new double[0] : calibration.spectrum(),
        calibration == null ? Double.NaN : calibration.dimension(),
        settings(),
        advice,
        evaluation,
        neighbourStrips());
  }

  private Report.Cloud cloud() {
    if (points.length > 0) {
      return new Report.Cloud(
          "sample points", points, labels, model == null ? null : model.picture());
    }
    if (model != null) {
      return new Report.Cloud(
          "landmarks of the model",
          model.landmarks(mostPoints(dimension())),
          List.of(),
          model.picture());
    }
    double[][] ends =
        paths.pairs().stream()
            .flatMap(pair -> List.of(pair.path()[0], pair.path()[pair.path().length - 1]).stream())
            .toArray(double[][]::new);
    return new Report.Cloud("ends of paths", ends);
  }

  private List<Setting> settings() {
    List<Setting> settings = new ArrayList<>(model == null ? List.of() : model.settings());
    paths.pairs().stream()
        .limit(1)
        .forEach(pair -> settings.add(new Setting("Segments", "" + (pair.path().length - 1))));
    for (String option : LISTED_OPTIONS) {
      String value = options().get(option);
      if (value != null) {
        settings.add(new Setting("--" + option, value));
      }
    }
    return settings;
  }

  private String metric() {
    return options().getOrDefault("metric", "euclidean").toLowerCase(Locale.ROOT);
  }

  /** The number of coordinates of a point, or 0 if nothing tells it. */
  private int dimension() {
    if (model != null) {
      return model.coordinates();
    }
    return paths.pairs().isEmpty() ? 0 : paths.pairs().get(0).path()[0].length;
  }

  private void requireDimension(String what, int coordinates) {
    if (dimension() > 0 && coordinates != dimension()) {
      throw new BadInputException(
          "%s have %d coordinates, but the %s %d. Name the ones that belong together."
              .formatted(
                  what, coordinates, model == null ? "paths have" : "model has", dimension()));
    }
  }

  private static int mostPoints(int dimension) {
    return Math.max(1, Math.min(MOST_POINTS, MOST_COORDINATES / Math.max(1, dimension)));
  }
}
