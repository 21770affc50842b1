package geodesic.spark.internal.jobs.encode;

import ai.djl.huggingface.tokenizers.Encoding;
import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import com.fasterxml.jackson.databind.JsonNode;
import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.djl.Engines;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.djl.OnnxGraph;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Wording;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/**
 * Tokenizes texts, runs those of like length together, and pools their states.
 *
 * @param prompt what the model wants in front of every text
 * @param length the most tokens of a text
 */
record TextEncoder(
    ModelFile network,
    byte[] tokenizer,
    String column,
    String prompt,
    boolean lowerCase,
    int length,
    int padding,
    Pooling pooling,
    int dimension,
    String note)
    implements PretrainedEncoder {
  static final String TOKENIZER = "tokenizer.json";

  private static final String IDS = "input_ids";
  private static final String MASK = "attention_mask";
  private static final List<String> INPUTS = List.of(IDS, MASK, "token_type_ids", "position_ids");

  /** BERT's limit in tokens, for a model that names none. */
  private static final int USUAL_LENGTH = 512;

  /** So many texts are sorted by length together, so that a call needs little padding. */
  private static final int SORTED_TEXTS = 1024;

  /** Tokens in one call: enough to batch short texts, while a long one goes alone. */
  private static final int TOKENS_A_CALL = 256;

  /** transformers writes 1e30 for a length that it does not know. */
  private static final double LONGEST_KNOWN_LENGTH = 1e6;

  /** By the array of their file, of which an executor has one for each broadcast. */
  private static final Map<byte[], HuggingFaceTokenizer> TOKENIZERS = new WeakHashMap<>();

  static TextEncoder read(PretrainedFolder folder, String column, @Nullable String output) {
    byte[] tokenizer = folder.bytes(TOKENIZER);
    ModelFile network = folder.network("text");
    OnnxGraph graph = OnnxGraph.of(network);
    if (!graph.inputNames().contains(IDS) || !INPUTS.containsAll(graph.inputNames())) {
      throw new BadInputException(
          "%s in %s takes %s, but an encoder of text takes %s. Export it for feature extraction."
              .formatted(network.name(), folder.shown(), graph.inputNames(), INPUTS));
    }
    int fixed = graph.fixedSize(IDS, 1);
    if (fixed > 0 && !graph.inputNames().contains(MASK)) {
      throw new BadInputException(
          network.name() + " has a fixed length and no " + MASK + ". Export it with that input.");
    }
    JsonNode settings = folder.json("sentence_bert_config.json");
    JsonNode model = folder.json("config.json");
    double length =
        settings
            .path("max_seq_length")
            .asDouble(
                Math.min(
                    folder
                        .json("tokenizer_config.json")
                        .path("model_max_length")
                        .asDouble(USUAL_LENGTH),
                    model
                        .path("text_config")
                        .path("max_position_embeddings")
                        .asDouble(
                            model.path("max_position_embeddings").asDouble(Double.MAX_VALUE))));

    int most = length < 2 || length > LONGEST_KNOWN_LENGTH ? USUAL_LENGTH : (int) length;
    Pooling pooling = Pooling.ofTexts(folder, graph.outputNames(), output);
    TextEncoder trial =
        new TextEncoder(
            network,
            tokenizer,
            column,
            prompt(folder),
            settings.path("do_lower_case").asBoolean(),
            fixed > 0 ? Math.min(fixed, most) : most,
            model.path("pad_token_id").asInt(),
            pooling,
            0,
            "");
    OnnxGraph.Values<float[]> result = trial.run(graph, List.of(trial.tokenize("a")));
    String note =
        "Texts are cut to %s tokens. %s"
            .formatted(trial.length, pooling.describe(result.shape().length));
    return new TextEncoder(
        network,
        tokenizer,
        column,
        trial.prompt,
        trial.lowerCase,
        trial.length,
        trial.padding,
        pooling,
        pooling.code(result, 0, 1).length,
        note);
  }

  static String prompt(PretrainedFolder folder) {
    JsonNode settings = folder.json("config_sentence_transformers.json");
    return settings.path("prompts").path(settings.path("default_prompt_name").asText()).asText();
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
            .sorted(Comparator.comparing(i -> -texts.get(i).getIds().length))
            .toList();
    int fixedRows = graph.fixedSize(IDS, 0);
    boolean masks = graph.inputNames().contains(MASK);
    float[][] codes = new float[texts.size()][];
    for (int from = 0, to; from < order.size(); from = to) {
      int longest = texts.get(order.get(from)).getIds().length;
      to =
          Math.min(
              order.size(),
              from
                  + (fixedRows > 0
                      ? fixedRows
                      : Math.max(1, TOKENS_A_CALL / Math.max(1, longest))));
      // Without a mask, padding would change the result.
      while (!masks && texts.get(order.get(to - 1)).getIds().length < longest) {
        to--;
      }
      List<Encoding> batch = order.subList(from, to).stream().map(texts::get).toList();
      OnnxGraph.Values<float[]> result = run(graph, batch);
      for (int row = 0; row < batch.size(); row++) {
        codes[order.get(from + row)] = pooling.code(result, row, batch.get(row).getIds().length);
      }
    }
    return codes;
  }

  /** The batch starts with its longest text. */
  private OnnxGraph.Values<float[]> run(OnnxGraph graph, List<Encoding> batch) {
    int rows = Math.max(batch.size(), graph.fixedSize(IDS, 0));
    int width = Math.max(Math.max(1, batch.get(0).getIds().length), graph.fixedSize(IDS, 1));
    long[][] values = new long[INPUTS.size()][rows * width];
    Arrays.fill(values[0], padding);
    Arrays.setAll(values[3], i -> i % width);
    for (int row = 0; row < rows; row++) {
      Encoding text = batch.get(Math.min(row, batch.size() - 1));
      long[][] parts = {text.getIds(), text.getAttentionMask(), text.getTypeIds()};
      for (int i = 0; i < parts.length; i++) {
        System.arraycopy(parts[i], 0, values[i], row * width, parts[i].length);
      }
    }
    Map<String, OnnxGraph.Values<long[]>> inputs = new HashMap<>();
    for (int i = 0; i < values.length; i++) {
      inputs.put(INPUTS.get(i), new OnnxGraph.Values<>(values[i], rows, width));
    }
    return graph.run(inputs, pooling.output());
  }

  private Encoding tokenize(String text) {
    HuggingFaceTokenizer loaded;
    synchronized (TOKENIZERS) {
      loaded = TOKENIZERS.computeIfAbsent(tokenizer, this::load);
    }
    String whole = (prompt + text).strip();
    return loaded.encode(lowerCase ? whole.toLowerCase(Locale.ROOT) : whole);
  }

  private HuggingFaceTokenizer load(byte[] json) {
    try {
      return Engines.tokenizer(json, length);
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
