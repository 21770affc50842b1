package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options of every command that reads points, as a picocli mixin. Internal: may change in any
 * release.
 */
public final class InputFlags {
  private static final Pattern SIZE = Pattern.compile("(\\d{1,6})(?:[xX](\\d{1,6}))?");

  @Option(
      names = "--columns",
      split = ",",
      paramLabel = "NAME",
      description = "The coordinates: one vector column, names, or a range such as z0..z9.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--id-column",
      paramLabel = "NAME",
      description = "The column of ids. Default: id, or else the row's position from 0.")
  private @Nullable String idColumn;

  @Option(
      names = "--label-column",
      split = ",",
      paramLabel = "NAME",
      description = "A column of labels: it travels along and is no coordinate.")
  private List<String> labelColumns = new ArrayList<>();

  @Option(
      names = "--labels",
      paramLabel = "FILE",
      description = "The labels of an array's rows: a .npy file, or text with one label a line.")
  private @Nullable String labels;

  @Option(
      names = "--missing-labels",
      split = ",",
      paramLabel = "LABEL",
      description =
          "The labels that mean no label, such as -1,NA, or '' for none. Default: detected.")
  private @Nullable List<String> missingLabels;

  @Option(
      names = "--file-order",
      paramLabel = "text|numbers",
      description = "How a folder's files are sorted. Default: text, or numbers with --labels.")
  private InputOptions.@Nullable FileOrder fileOrder;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description =
          "parquet, csv, jsonl, npy, npz, safetensors, fvecs, idx, mtx, libsvm or images. Default: detected.")
  private @Nullable String format;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "What separates cells: a character, tab or space. Default: detected.")
  private @Nullable String delimiter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The character set of text, such as windows-1250. Default: detected.")
  private @Nullable String encoding;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "The decimal mark: point or comma. Default: detected.")
  private @Nullable String decimal;

  @Option(
      names = "--header",
      paramLabel = "yes|no|LINE",
      description = "Whether, or on which line, text names its columns. Default: detected.")
  private @Nullable String header;

  @Option(
      names = "--skip-bad-rows",
      description = "Set aside rows that cannot be read. They are counted and kept.")
  private boolean skipBadRows;

  @Option(names = "--raw-pixels", description = "Keep byte pixels as 0..255, not scaled to 0..1.")
  private boolean rawPixels;

  @Option(
      names = "--image-size",
      paramLabel = "WxH",
      description = "Resize PNG and JPEG images to this width and height.")
  private @Nullable String imageSize;

  @Option(
      names = "--image-channels",
      paramLabel = "1|3",
      description = "Read PNG and JPEG images as grey or as RGB. Default: as they are.")
  private @Nullable Integer imageChannels;

  /** The options as given. */
  public InputOptions options() {
    return InputOptions.builder()
        .columns(columns)
        .idColumn(idColumn)
        .labelColumns(labelColumns)
        .labels(labels)
        .missingLabels(missingLabels)
        .fileOrder(fileOrder)
        .format(format == null ? null : parseFormat(format))
        .delimiter(delimiter == null ? null : parseCharacter("--delimiter", delimiter))
        .encoding(encoding)
        .decimal(decimal == null ? null : parseCharacter("--decimal", decimal))
        .headerLine(header == null ? null : parseHeader(header))
        .skipBadRows(skipBadRows)
        .rawPixels(rawPixels)
        .imageSize(imageSize == null ? List.of() : parseSize(imageSize))
        .imageChannels(imageChannels)
        .build();
  }

  private static InputOptions.Format parseFormat(String text) {
    String name = text.equalsIgnoreCase("tsv") ? "csv" : text;
    for (InputOptions.Format known : InputOptions.Format.values()) {
      if (known.name().equalsIgnoreCase(name)) {
        return known;
      }
    }
    throw new BadInputException(
        "--format must be one of %s, not '%s'."
            .formatted(Arrays.toString(InputOptions.Format.values()), text));
  }

  private static Character parseCharacter(String option, String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "point", "dot" -> '.';
      default -> {
        if (text.length() != 1) {
          throw new BadInputException(
              "%s needs one character, or tab, space, comma, semicolon or point, not '%s'."
                  .formatted(option, text));
        }
        yield text.charAt(0);
      }
    };
  }

  private static Integer parseHeader(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "yes", "true" -> 1;
      case "no", "false", "none" -> 0;
      default -> {
        if (!text.matches("\\d{1,9}")) {
          throw new BadInputException(
              "--header must be yes, no or a line number, not '" + text + "'.");
        }
        yield Integer.valueOf(text);
      }
    };
  }

  private static List<Integer> parseSize(String text) {
    Matcher size = SIZE.matcher(text);
    if (!size.matches()) {
      throw new BadInputException(
          "--image-size needs a width and a height, such as 28x28, not '" + text + "'.");
    }
    int width = Integer.parseInt(size.group(1));
    return List.of(size.group(2) == null ? width : Integer.parseInt(size.group(2)), width);
  }
}
