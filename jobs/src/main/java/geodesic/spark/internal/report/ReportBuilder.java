package geodesic.spark.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.Calibration;
import geodesic.metric.Decoder;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.image.PictureRenderer;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.models.DataDecoder;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * Builds a report from the {@link ReportInputs} and whatever else the caller adds. It reads bounded
 * samples in this JVM, and uses Spark only to sample a {@link PointTable}.
 */
public final class ReportBuilder {

  private final Configuration hadoop;
  private final ReportInputs inputs;
  private final List<String> remarks = new ArrayList<>();
  private final List<Strip> givenStrips = new ArrayList<>();
  private List<Report.Pair> givenPairs = List.of();
  private String title;
  private ShownPoints shown = ShownPoints.NONE;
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
    inputs = ReportInputs.open(hadoop, model, paths);
    title = options().getOrDefault("input", inputs.table().toString());
    List<String> labelColumns = inputs.listOption("label-column");
    labelColumn = labelColumns == null ? "label" : labelColumns.get(0);
  }

  /** The options that the paths were solved with, by name. */
  public Map<String, String> options() {
    return inputs.options();
  }

  /** What the model does to points. */
  public Scaling scaling() {
    return inputs.scaling();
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

  /** Shows a sample of these points in place of the model's landmarks. Takes one Spark job. */
  public ReportBuilder points(PointTable input) {
    shown = new ShownPoints.Reader(inputs, labelColumn).read(input);
    if (decoder == null && input.shape().size() > 1) {
      // The points are images themselves.
      decoder(images -> images, input.shape());
    }
    return this;
  }

  /** Shows a sample of the column {@code z} in place of the model's landmarks. */
  public ReportBuilder points(StoredTable stored) {
    shown = new ShownPoints.Reader(inputs, labelColumn).read(stored);
    return this;
  }

  /**
   * Decodes strips with what {@code --decoder} would name.
   *
   * @throws BadInputException if it is unusable, or does not fit the paths
   */
  public ReportBuilder decoder(String path, @Nullable String output, List<Integer> inputShape) {
    if (inputs.dimension() == 0) {
      return this;
    }
    scaling().requireReversible();
    DataDecoder opened = new DataDecoder(hadoop, path, output, inputShape, inputs.dimension());
    if (inputs.metric().equals("kl") && "second-half".equals(options().get("spread-output"))) {
      return decodeMeans(opened);
    }
    return decoder(opened, opened.shape());
  }

  /** Shows only the first half of each output, since the second half is its spread. */
  private ReportBuilder decodeMeans(DataDecoder both) {
    int size = both.shape().stream().reduce(1, Math::multiplyExact);
    List<Integer> halfShape = new ArrayList<>(both.shape());
    halfShape.set(0, halfShape.get(0) / 2);
    boolean dividesEvenly = both.shape().get(0) % 2 == 0;
    return decoder(
        rows ->
            Arrays.stream(both.decode(rows))
                .map(row -> Arrays.copyOf(row, size / 2))
                .toArray(double[][]::new),
        dividesEvenly ? halfShape : List.of(size / 2));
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
    return givenPairs.isEmpty() ? inputs.paths().shown() : givenPairs;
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
    ModelSummary model = inputs.model();
    if (model == null || model.contents().samples() == null || shown.ids().isEmpty()) {
      return Optional.empty();
    }
    boolean underDiffusion =
        model.contents().hasRoughSamples() || inputs.metric().equals("diffusion");
    return Optional.of(
        new NeighbourStrips(
            model.contents(), underDiffusion, shown.ids(), scaling().apply(shown.points())));
  }

  /**
   * A neighbour shows as its text, its decoded picture or its label. Bare ids would say nothing.
   */
  private List<Strip> neighbourStrips() {
    if (givenNeighbours != null) {
      return givenNeighbours;
    }
    boolean showsPictures = shown.texts().isEmpty() && drawsImages();
    if (!showsPictures && shown.texts().isEmpty() && shown.labels().isEmpty()) {
      return List.of();
    }
    NeighbourStrips found = findNeighbours().orElse(null);
    if (found == null || found.indexes().isEmpty()) {
      return List.of();
    }
    if (!showsPictures) {
      return found.strips(shown::describe);
    }
    List<Integer> indexes = found.indexes();
    double[][] codes =
        indexes.stream().map(index -> shown.points()[index]).toArray(double[][]::new);
    double[][] decoded = decoder == null ? codes : decoder.decode(codes);
    Function<double[], BufferedImage> draw = drawing(decoded);
    return found.strips(index -> draw.apply(decoded[indexes.indexOf(index)]));
  }

  private boolean drawsImages() {
    return painter != null
        || (decoder != null && PictureRenderer.fit(decodedShape, new double[0][]).areImages());
  }

  private Function<double[], BufferedImage> drawing(double[][] decoded) {
    if (painter != null) {
      return painter;
    }
    // A flat row of directions or rotations is no image, even if its length is a square.
    boolean poses =
        decodedShape.size() == 1 && inputs.metric().matches("spherical|rotations|kl-vmf");
    return (poses ? PictureRenderer.charts(decoded) : PictureRenderer.fit(decodedShape, decoded))
        ::draw;
  }

  /** The page, as the bytes of a file. */
  public byte[] html() {
    return ReportPage.html(build()).getBytes(UTF_8);
  }

  Report build() {
    ModelSummary model = inputs.model();
    PathSample paths = inputs.paths();
    boolean euclidean = inputs.metric().equals("euclidean");
    List<String> advice =
        new ArrayList<>(Advice.about(model, paths, inputs.table().made(), euclidean, evaluation));
    advice.addAll(remarks);
    // The title may be a URL with a password, which Provenance blanks.
    Provenance named = new Provenance(Map.of("input", title), 0, Map.of(), Map.of());
    // On rough data the network's Jacobian underestimates the dimension, so none is shown.
    Calibration calibration =
        model == null || model.contents().hasRoughSamples() ? null : model.contents().calibration();
    return new Report(
        Objects.requireNonNull(named.options().get("input")),
        inputs.cloud(shown),
        pairs(),
        inputs.metric(),
        strips(),
        paths.statusCounts(),
        paths.failures(),
        paths.residuals(),
        model == null ? List.of() : model.losses(),
        calibration == null ? new double[0] : calibration.spectrum(),
        calibration == null ? Double.NaN : calibration.dimension(),
        inputs.settings(),
        advice,
        evaluation,
        neighbourStrips());
  }
}
