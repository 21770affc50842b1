package geodesic.spark.internal.jobs.encode;

import com.fasterxml.jackson.databind.JsonNode;
import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.internal.io.Wording;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * How a model wants its texts prepared.
 *
 * @param prompt what is put before every text
 * @param length the most tokens of a text
 * @param warnings what the folder does not say, and the user should
 */
record TextSettings(
    String prompt, boolean lowerCase, int length, Padding padding, List<String> warnings)
    implements Serializable {
  static final String OF_SENTENCES = "config_sentence_transformers.json";
  private static final String OF_TRANSFORMER = "sentence_bert_config.json";

  /** BERT's limit in tokens, for a model that names none. */
  private static final int USUAL_LENGTH = 512;

  /** The length that transformers assumes for SigLIP, whose files often leave it out. */
  private static final int SIGLIP_LENGTH = 64;

  /** transformers writes 1e30 for a length that it does not know. */
  private static final double LONGEST_KNOWN_LENGTH = 1e6;

  /** The family e5 was trained with prompts, but its files do not name them. */
  private static final Pattern E5 = Pattern.compile("(?i)(?<![a-z0-9])e5(?![a-z0-9])");

  /**
   * How a text is filled up.
   *
   * @param width the length that every text gets, since SigLIP pools the last position; 0 for other
   *     models
   * @param isLeft whether that padding comes before the text
   * @param isMasked whether the attention mask hides the padding
   */
  record Padding(int token, int width, boolean isLeft, boolean isMasked) implements Serializable {}

  /**
   * {@code fixed} is the number of tokens that the network was exported for, or 0 if that is free.
   */
  static TextSettings read(PretrainedFolder folder, EncodeOptions options, int fixed) {
    JsonNode saved = folder.json(OF_TRANSFORMER);
    JsonNode tokenizer = folder.json("tokenizer_config.json");
    JsonNode model = folder.config("text");
    boolean isSiglip = folder.modelType().startsWith("siglip");
    int positions =
        model.path("max_position_embeddings").asInt(isSiglip ? SIGLIP_LENGTH : Integer.MAX_VALUE);
    int room = fixed > 0 ? fixed : positions > 1 ? positions : Integer.MAX_VALUE;
    double own =
        saved
            .path("max_seq_length")
            .asDouble(Math.min(tokenizer.path("model_max_length").asDouble(USUAL_LENGTH), room));
    int length =
        Objects.requireNonNullElse(
            options.maxTokens(),
            Math.min(room, own < 2 || own > LONGEST_KNOWN_LENGTH ? USUAL_LENGTH : (int) own));
    if (length > room) {
      throw new BadInputException(
          "--max-tokens is %d, but the model in %s takes at most %d."
              .formatted(length, folder.shown(), room));
    }
    List<String> warnings = new ArrayList<>();
    if (options.maxTokens() == null
        && !folder.has(OF_TRANSFORMER)
        && !folder.modelType().matches("(clip|siglip).*")) {
      warnings.add(
          "Warning: the model has no %s, so texts are cut to %d tokens, where sentence-transformers may cut them to fewer. Download that file too, or give --max-tokens."
              .formatted(OF_TRANSFORMER, length));
    }
    String kind = tokenizer.path("tokenizer_class").asText();
    return new TextSettings(
        prompt(folder, options, warnings),
        saved.path("do_lower_case").asBoolean() || kind.startsWith("Siglip"),
        length,
        isSiglip
            ? siglipPadding(folder, tokenizer, room)
            : new Padding(model.path("pad_token_id").asInt(), 0, false, true),
        warnings);
  }

  private static String prompt(
      PretrainedFolder folder, EncodeOptions options, List<String> warnings) {
    if (options.prompt() != null) {
      return options.prompt();
    }
    JsonNode settings = folder.json(OF_SENTENCES);
    String prompt =
        settings.path("prompts").path(settings.path("default_prompt_name").asText()).asText();
    Set<String> offered = new LinkedHashSet<>();
    settings.path("prompts").forEach(one -> offered.add(one.asText()));
    offered.remove("");
    if (offered.isEmpty()
        && E5.matcher(
                folder.path().getName()
                    + " "
                    + folder.json("config.json").path("_name_or_path").asText())
            .find()) {
      offered.add("query: ");
    }
    if (prompt.isEmpty() && !offered.isEmpty()) {
      warnings.add(
          "Warning: the texts get no prompt, though this model is used with %s. Give one with --prompt, or --prompt '' for none."
              .formatted(Wording.list(List.copyOf(offered))));
    }
    return prompt;
  }

  /**
   * The token is the tokenizer's, since the pad_token_id in config.json may be absent or another
   * one.
   */
  private static Padding siglipPadding(PretrainedFolder folder, JsonNode settings, int width) {
    JsonNode stated = settings.path("pad_token");
    String name = stated.path("content").asText(stated.asText());
    JsonNode tokenizer = folder.json(TextEncoder.TOKENIZER);
    int token = tokenizer.at("/padding/pad_id").asInt(-1);
    for (JsonNode added : tokenizer.path("added_tokens")) {
      token = added.path("content").asText().equals(name) ? added.path("id").asInt() : token;
    }
    if (token < 0) {
      throw new BadInputException(
          "SigLIP pads its texts, but the tokenizer in %s names no pad token. Download its tokenizer_config.json too."
              .formatted(folder.shown()));
    }
    boolean isLeftByDefault =
        settings.path("tokenizer_class").asText().matches("(Siglip2|Gemma).*");
    JsonNode inputs = settings.path("model_input_names");
    return new Padding(
        token,
        width,
        settings.path("padding_side").asText(isLeftByDefault ? "left" : "right").equals("left"),
        inputs.isMissingNode() || inputs.toString().contains("attention_mask"));
  }
}
