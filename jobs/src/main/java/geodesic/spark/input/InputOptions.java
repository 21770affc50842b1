package geodesic.spark.input;

import geodesic.BadInputException;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a file cannot say about itself. Whatever is null or empty is detected. Make one with {@link
 * #defaults()} or {@link #builder()}: later releases may add components.
 *
 * @param format the files' format, where their names and first bytes do not tell
 * @param columns the coordinates, in order: names, or ranges written {@code first..last}
 * @param idColumn the column of ids, where it is not called {@code id}
 * @param labelColumns columns that travel along even though they hold numbers
 * @param delimiter what separates the cells of a text table; a space means any run of blanks
 * @param encoding the character set of text without a byte-order mark
 * @param decimal the decimal mark, a point or a comma
 * @param headerLine the line that holds the column names, from 1, or 0 if none does
 * @param skipBadRows whether rows that cannot be read are set aside instead of refused
 * @param rawPixels whether byte pixels stay 0..255 instead of being scaled to 0..1
 * @param imageSize the height and width to which images are resized
 * @param imageChannels 1 to read images as grey, 3 to read them as RGB
 * @param labels a file with a label for each row of an array
 * @param missingLabels the values, beside an empty cell, that mean that a row has no label
 * @param fileOrder the order in which the files of a folder are read
 */
public record InputOptions(
    @Nullable Format format,
    List<String> columns,
    @Nullable String idColumn,
    List<String> labelColumns,
    @Nullable Character delimiter,
    @Nullable String encoding,
    @Nullable Character decimal,
    @Nullable Integer headerLine,
    boolean skipBadRows,
    boolean rawPixels,
    List<Integer> imageSize,
    @Nullable Integer imageChannels,
    @Nullable String labels,
    @Nullable List<String> missingLabels,
    @Nullable FileOrder fileOrder)
    implements Serializable {

  /** The kinds of file that can be read. {@code CSV} is any delimited text. */
  public enum Format {
    PARQUET,
    CSV,
    JSONL,
    NPY,
    IDX,
    IMAGES,
    NPZ,
    SAFETENSORS,
    FVECS,
    MTX,
    LIBSVM;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** How the names of files are sorted. */
  public enum FileOrder {
    /** As text, so that part-10 comes before part-2. */
    TEXT,
    /** By the numbers in them, so that part-2 comes before part-10. */
    NUMBERS
  }

  /** Checks the values. */
  public InputOptions {
    columns = List.copyOf(columns);
    labelColumns = List.copyOf(labelColumns);
    imageSize = List.copyOf(imageSize);
    missingLabels = missingLabels == null ? null : List.copyOf(missingLabels);
    if (decimal != null && decimal != '.' && decimal != ',') {
      throw new BadInputException("--decimal must be '.' or ',', not '" + decimal + "'.");
    }
    if (delimiter != null && (delimiter == '"' || delimiter == '\n' || delimiter == '\r')) {
      throw new BadInputException("--delimiter cannot be a quote or a line break.");
    }
    if (headerLine != null && headerLine < 0) {
      throw new BadInputException(
          "--header must be yes, no or a line number, not " + headerLine + ".");
    }
    if (!imageSize.isEmpty()
        && (imageSize.size() != 2 || imageSize.get(0) < 1 || imageSize.get(1) < 1)) {
      throw new BadInputException(
          "--image-size needs a width and a height above 0, such as 28x28, not " + imageSize + ".");
    }
    if (imageChannels != null && imageChannels != 1 && imageChannels != 3) {
      throw new BadInputException(
          "--image-channels must be 1 (grey) or 3 (RGB), not " + imageChannels + ".");
    }
    if (encoding != null) {
      try {
        encoding = Charset.forName(encoding).name();
      } catch (IllegalArgumentException e) {
        throw new BadInputException(
            "--encoding " + encoding + " is not known. Try UTF-8, windows-1252 or Shift_JIS.", e);
      }
    }
  }

  /** Options without a file of labels. */
  public InputOptions(
      @Nullable Format format,
      List<String> columns,
      @Nullable String idColumn,
      List<String> labelColumns,
      @Nullable Character delimiter,
      @Nullable String encoding,
      @Nullable Character decimal,
      @Nullable Integer headerLine,
      boolean skipBadRows,
      boolean rawPixels,
      List<Integer> imageSize,
      @Nullable Integer imageChannels) {
    this(
        format,
        columns,
        idColumn,
        labelColumns,
        delimiter,
        encoding,
        decimal,
        headerLine,
        skipBadRows,
        rawPixels,
        imageSize,
        imageChannels,
        null);
  }

  /** Options that leave the missing labels and the order of files to be detected. */
  public InputOptions(
      @Nullable Format format,
      List<String> columns,
      @Nullable String idColumn,
      List<String> labelColumns,
      @Nullable Character delimiter,
      @Nullable String encoding,
      @Nullable Character decimal,
      @Nullable Integer headerLine,
      boolean skipBadRows,
      boolean rawPixels,
      List<Integer> imageSize,
      @Nullable Integer imageChannels,
      @Nullable String labels) {
    this(
        format,
        columns,
        idColumn,
        labelColumns,
        delimiter,
        encoding,
        decimal,
        headerLine,
        skipBadRows,
        rawPixels,
        imageSize,
        imageChannels,
        labels,
        null,
        null);
  }

  /**
   * The same options for a second input, to which the file of labels does not belong. Its files are
   * read in the same order, so that a folder that is given twice has the same ids.
   */
  public InputOptions withoutLabels() {
    return toBuilder()
        .labels(null)
        .fileOrder(fileOrder == null && labels != null ? FileOrder.NUMBERS : fileOrder)
        .build();
  }

  /** Starts from these options. */
  public Builder toBuilder() {
    return builder()
        .format(format)
        .columns(columns)
        .idColumn(idColumn)
        .labelColumns(labelColumns)
        .delimiter(delimiter)
        .encoding(encoding)
        .decimal(decimal)
        .headerLine(headerLine)
        .skipBadRows(skipBadRows)
        .rawPixels(rawPixels)
        .imageSize(imageSize)
        .imageChannels(imageChannels)
        .labels(labels)
        .missingLabels(missingLabels)
        .fileOrder(fileOrder);
  }

  /** Detects everything, and refuses bad rows. */
  public static InputOptions defaults() {
    return builder().build();
  }

  /** Starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Sets the components of {@link InputOptions} by name. */
  public static final class Builder {
    private @Nullable Format format;
    private List<String> columns = List.of();
    private @Nullable String idColumn;
    private List<String> labelColumns = List.of();
    private @Nullable Character delimiter;
    private @Nullable String encoding;
    private @Nullable Character decimal;
    private @Nullable Integer headerLine;
    private boolean skipBadRows;
    private boolean rawPixels;
    private List<Integer> imageSize = List.of();
    private @Nullable Integer imageChannels;

    private @Nullable String labels;
    private @Nullable List<String> missingLabels;
    private @Nullable FileOrder fileOrder;

    private Builder() {}

    public Builder format(@Nullable Format value) {
      format = value;
      return this;
    }

    public Builder columns(List<String> value) {
      columns = value;
      return this;
    }

    public Builder idColumn(@Nullable String value) {
      idColumn = value;
      return this;
    }

    public Builder labelColumns(List<String> value) {
      labelColumns = value;
      return this;
    }

    public Builder delimiter(@Nullable Character value) {
      delimiter = value;
      return this;
    }

    public Builder encoding(@Nullable String value) {
      encoding = value;
      return this;
    }

    public Builder decimal(@Nullable Character value) {
      decimal = value;
      return this;
    }

    public Builder headerLine(@Nullable Integer value) {
      headerLine = value;
      return this;
    }

    public Builder skipBadRows(boolean value) {
      skipBadRows = value;
      return this;
    }

    public Builder rawPixels(boolean value) {
      rawPixels = value;
      return this;
    }

    public Builder imageSize(List<Integer> value) {
      imageSize = value;
      return this;
    }

    public Builder imageChannels(@Nullable Integer value) {
      imageChannels = value;
      return this;
    }

    public Builder labels(@Nullable String value) {
      labels = value;
      return this;
    }

    public Builder missingLabels(@Nullable List<String> value) {
      missingLabels = value;
      return this;
    }

    public Builder fileOrder(@Nullable FileOrder value) {
      fileOrder = value;
      return this;
    }

    public InputOptions build() {
      return new InputOptions(
          format,
          columns,
          idColumn,
          labelColumns,
          delimiter,
          encoding,
          decimal,
          headerLine,
          skipBadRows,
          rawPixels,
          imageSize,
          imageChannels,
          labels,
          missingLabels,
          fileOrder);
    }
  }
}
