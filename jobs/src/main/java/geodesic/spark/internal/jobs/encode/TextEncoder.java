package geodesic.spark.internal.jobs.encode;

import ai.djl.huggingface.tokenizers.Encoding;
import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.djl.Engines;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.djl.OnnxGraph;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Wording;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.StringType;

/**
 * Tokenizes texts, runs those of like length together, and pools their states.
 *
 * @param image the height and width of the blank image that a network of both texts and images also
 *     gets; else empty
 */
record TextEncoder(
    ModelFile network,
    byte[] tokenizer,
    String column,
    TextSettings settings,
    List<Integer> image,
    Pooling pooling,
    int dimension,
    List<String> notes)
    implements PretrainedEncoder {
  static final String TOKENIZER = "tokenizer.json";

  static final String IDS = "input_ids";
  private static final String MASK = "attention_mask";
  static final List<String> INPUTS = List.of(IDS, MASK, "token_type_ids", "position_ids");

  /** So many texts are sorted by length together, so that a call needs little padding. */
  private static final int SORTED_TEXTS = 1024;

  /** Tokens in one call: enough to batch short texts, while a long one goes alone. */
  private static final int TOKENS_A_CALL = 256;

  /** The same where each call also pays for a blank image. */
  private static final int TOKENS_BESIDE_AN_IMAGE = 2048;

  /** By the array of their file, of which an executor has one for each broadcast. */
  private static final Map<byte[], HuggingFaceTokenizer> TOKENIZERS = new WeakHashMap<>();

  static TextEncoder read(PretrainedFolder folder, String column, EncodeOptions options) {
    byte[] tokenizer = folder.bytes(TOKENIZER);
    ModelFile network = folder.network("text");
    OnnxGraph graph = OnnxGraph.of(network);
    List<String> inputs = new ArrayList<>(graph.inputNames());
    boolean takesImages = inputs.remove(ImageEncoder.PIXELS);
    if (!inputs.contains(IDS) || !INPUTS.containsAll(inputs)) {
      throw new BadInputException(
          "%s in %s takes %s, but an encoder of text takes %s. Export it with --task feature-extraction."
              .formatted(network.name(), folder.shown(), graph.inputNames(), INPUTS));
    }
    int fixed = graph.fixedSize(IDS, 1);
    TextSettings settings = TextSettings.read(folder, options, fixed);
    if (fixed > 0 && !inputs.contains(MASK) && settings.padding().width() == 0) {
      throw new BadInputException(
          network.name() + " has a fixed length and no " + MASK + ". Export it with that input.");
    }
    List<Integer> image = takesImages ? ImagePreprocessor.read(folder).crop() : List.of();
    TextPooling chosen = TextPooling.read(folder, graph.outputNames(), options, settings);
    Pooling pooling = chosen.pooling();
    TextEncoder trial =
        new TextEncoder(network, tokenizer, column, settings, image, pooling, 0, List.of());
    OnnxGraph.Values<float[]> result = trial.run(graph, List.of(trial.tokenize("a")));
    NetworkOutputs.check(folder, pooling.output(), result, options);
    List<String> notes = new ArrayList<>();
    notes.add(
        "Texts %sare cut to %s tokens%s. %s"
            .formatted(
                settings.prompt().isEmpty()
                    ? ""
                    : "get the prompt " + Wording.quote(settings.prompt()) + " and ",
                settings.length(),
                settings.padding().width() > 0
                    ? ", and padded to " + settings.padding().width()
                    : "",
                pooling.describe(result)));
    notes.addAll(settings.warnings());
    if (chosen.isGuess()) {
      notes.add(
          "Warning: the model has no modules.json, so that pooling is a guess. Download its JSON files too, or give --pooling.");
    }
    return new TextEncoder(
        network,
        tokenizer,
        column,
        settings,
        image,
        pooling,
        pooling.code(result, 0, 1).length,
        notes);
  }

  @Override
  public Role role() {
    return Role.texts(column);
  }

  @Override
  public PretrainedEncoder suitedTo(PointTable table) {
    if (!(table.rows().schema().apply("z").dataType() instanceof StringType)) {
      throw new BadInputException(
          "The encoder reads text, but the table holds numbers. Let EncodeJob read the input.");
    }
    return this;
  }

  @Override
  public int batchSize() {
    return SORTED_TEXTS;
  }

  @Override
  public String fingerprint() {
    return network.fingerprint();
  }

  @Override
  public float[][] encode(List<Object> inputs, Runnable cut) {
    OnnxGraph graph = OnnxGraph.of(network);
    List<Encoding> texts = inputs.stream().map(text -> tokenize((String) text)).toList();
    texts.stream().filter(Encoding::exceedMaxLength).forEach(text -> cut.run());
    List<Integer> order =
        IntStream.range(0, texts.size())
            .boxed()
            .sorted(Comparator.comparing(i -> -width(texts.get(i))))
            .toList();
    int fixedRows = graph.fixedSize(IDS, 0);
    boolean masks = graph.inputNames().contains(MASK);
    float[][] codes = new float[texts.size()][];
    for (int from = 0, to; from < order.size(); from = to) {
      int longest = width(texts.get(order.get(from)));
      int tokens = image.isEmpty() ? TOKENS_A_CALL : TOKENS_BESIDE_AN_IMAGE;
      to =
          Math.min(
              order.size(),
              from + (fixedRows > 0 ? fixedRows : Math.max(1, tokens / Math.max(1, longest))));
      // Without a mask, padding would change the result.
      while (!masks && width(texts.get(order.get(to - 1))) < longest) {
        to--;
      }
      List<Encoding> batch = order.subList(from, to).stream().map(texts::get).toList();
      OnnxGraph.Values<float[]> result = run(graph, batch);
      for (int row = 0; row < batch.size(); row++) {
        codes[order.get(from + row)] = pooling.code(result, row, width(batch.get(row)));
      }
    }
    return codes;
  }

  /** The positions of a text that the model is meant to see. */
  private int width(Encoding text) {
    return Math.max(text.getIds().length, settings.padding().width());
  }

  /** The batch starts with its longest text. */
  private OnnxGraph.Values<float[]> run(OnnxGraph graph, List<Encoding> batch) {
    int rows = Math.max(batch.size(), graph.fixedSize(IDS, 0));
    int width = Math.max(Math.max(1, width(batch.get(0))), graph.fixedSize(IDS, 1));
    long[][] values = new long[INPUTS.size()][rows * width];
    TextSettings.Padding padding = settings.padding();
    Arrays.fill(values[0], padding.token());
    Arrays.fill(values[1], padding.isMasked() ? 0 : 1);
    Arrays.setAll(values[3], i -> i % width);
    for (int row = 0; row < rows; row++) {
      Encoding text = batch.get(Math.min(row, batch.size() - 1));
      long[][] parts = {text.getIds(), text.getAttentionMask(), text.getTypeIds()};
      for (int i = 0; i < parts.length; i++) {
        int start = row * width + (padding.isLeft() ? width - parts[i].length : 0);
        System.arraycopy(parts[i], 0, values[i], start, parts[i].length);
      }
    }
    Map<String, OnnxGraph.Values<?>> inputs = new HashMap<>();
    for (int i = 0; i < values.length; i++) {
      inputs.put(INPUTS.get(i), new OnnxGraph.Values<>(values[i], rows, width));
    }
    if (!image.isEmpty()) {
      inputs.put(
          ImageEncoder.PIXELS,
          ImageEncoder.blank(Math.max(1, graph.fixedSize(ImageEncoder.PIXELS, 0)), image));
    }
    return graph.run(inputs, pooling.output());
  }

  private Encoding tokenize(String text) {
    HuggingFaceTokenizer loaded;
    synchronized (TOKENIZERS) {
      loaded = TOKENIZERS.computeIfAbsent(tokenizer, this::load);
    }
    String whole = settings.prompt() + text;
    return loaded.encode(settings.lowerCase() ? whole.toLowerCase(Locale.ROOT) : whole);
  }

  private HuggingFaceTokenizer load(byte[] json) {
    try {
      return Engines.tokenizer(json, settings.length());
    } catch (SystemFailure e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(
          "Cannot read the model's %s: %s. Download it again."
              .formatted(TOKENIZER, Wording.firstLine(e)),
          e);
    }
  }
}
