package geodesic.spark.internal.io.text;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.InputOptions.Format;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Formats;
import geodesic.spark.internal.io.Layout;
import geodesic.spark.internal.io.LayoutChooser;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Part;
import geodesic.spark.internal.io.Plan;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.ValueType;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.Workers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Plans the reading of delimited text and JSON Lines. */
public final class TextInput {
  /** With fewer rows, whole numbers are no sign of a label. */
  private static final int ROWS_TO_JUDGE = 4;

  private static final Pattern NESTED_ARRAY = Pattern.compile("\\[\\s*[\\[{]");

  private final Workers workers;
  private final InputOptions options;
  private final List<TextFile> sources;
  private final long cost;

  private TextInput(Workers workers, InputOptions options, List<TextFile> sources) {
    this.workers = workers;
    this.options = options;
    this.sources = sources;
    cost = sources.stream().mapToLong(TextFile::cost).sum();
  }

  public static Plan plan(Workers workers, Listing listing, Role role, InputOptions options) {
    Format format = listing.format();
    List<TextFile> sources =
        workers.map(
            listing.files(),
            Workers.peekCost(listing.files()),
            (storage, file) -> TextSniffer.sniff(storage, file, format, role, options));
    return new TextInput(workers, options, agreeing(sources)).plan(listing, role);
  }

  private Plan plan(Listing listing, Role role) {
    TextSample sample = new TextSample(workers.storage(), sources);
    sample.requireRows(listing.path(), role.isPairs());
    requireNoDocument(sample);
    boolean named = sources.get(0).named();
    String words = sources.get(0).vocabulary() ? sources.get(0).columns().get(0) : null;
    LayoutChooser.Input input =
        new LayoutChooser.Input(listing.path(), listing.files().size() == 1, named, words);
    Set<String> partitions = new HashSet<>(sources.get(0).file().partition().keySet());
    List<Candidate> columns = withKind(sample.candidates(), partitions, Candidate.Kind.OTHER);
    Layout layout = LayoutChooser.choose(input, role, columns, options);
    RowParser.Rules rules = rules(listing, layout, sample);
    List<TextSurvey> surveys = survey(rules);

    // Rows are often sorted by label, so a label may look constant in the sample. The layout is
    // chosen again with what the whole input shows.
    columns = withKind(columns, wholeColumns(layout, surveys), Candidate.Kind.WHOLE);
    Layout settled = LayoutChooser.choose(input, role, columns, options);
    if (!settled.equals(layout)) {
      rules = rules(listing, settled, sample);
      surveys = survey(rules);
    }
    if (settled.mayBeDummies() && surveys.stream().allMatch(TextSurvey::hasOnlyZeroAndOne)) {
      throw settled.dummies(listing.path());
    }
    return assemble(rules, surveys);
  }

  /** json.dump and pandas' to_json write a whole table as one object, on one line. */
  private void requireNoDocument(TextSample sample) {
    String row = sample.onlyRow();
    if (row == null || sources.size() > 1 || sources.get(0).delimiter() != null) {
      return;
    }
    List<Candidate> columns = sample.candidates();
    boolean compound =
        columns.stream().filter(Candidate::holdsPoints).count() > 1
            || columns.stream().filter(Candidate::isNested).map(Candidate::root).distinct().count()
                > 1
            || NESTED_ARRAY.matcher(row).find();
    if (compound && !Formats.extension(sources.get(0).file()).matches("jsonl|ndjson")) {
      throw TextRows.oneDocument(sources.get(0).file());
    }
  }

  private RowParser.Rules rules(Listing listing, Layout layout, TextSample sample) {
    int dimension = layout.coordinates().size();
    if (layout.vector()) {
      int length = sample.usualLength(layout.coordinates().get(0));
      dimension =
          SizeLimits.dimension(
              List.of(length),
              listing.path(),
              "Reduce the vectors first, also if they are sparse.");
    }
    return new RowParser.Rules(
        layout,
        options.labelColumns(),
        dimension,
        sample.startsWithNumbers() && sources.get(0).dialect() == TextFile.Dialect.TABLE);
  }

  /** Leaves out files with nothing in them, and refuses files whose columns differ. */
  private static List<TextFile> agreeing(List<TextFile> all) {
    List<TextFile> filled =
        all.stream().filter(s -> s.delimiter() == null || s.required() > 0).toList();
    List<TextFile> sources = new ArrayList<>();
    for (TextFile source : filled) {
      TextFile first = filled.get(0);
      boolean continues = !source.named() && source.columns().size() == first.columns().size();
      if (!continues && !keys(source).equals(keys(first))) {
        throw new BadInputException(
            "%s has the columns %s, but %s has %s. Files that are read together need the same columns."
                .formatted(
                    source.file().shown(),
                    Wording.list(source.columns()),
                    first.file().name(),
                    Wording.list(first.columns())));
      }
      sources.add(continues ? source.continuing(first) : source);
    }
    return sources;
  }

  private static Set<String> keys(TextFile source) {
    return source.columns().stream()
        .limit(source.required())
        .map(Candidate::key)
        .collect(Collectors.toSet());
  }

  private static List<Candidate> withKind(
      List<Candidate> columns, Set<String> names, Candidate.Kind kind) {
    return columns.stream().map(c -> names.contains(c.name()) ? c.as(kind) : c).toList();
  }

  private static Set<String> wholeColumns(Layout layout, List<TextSurvey> surveys) {
    Set<String> whole = new HashSet<>();
    if (layout.vector() || surveys.stream().mapToLong(s -> s.good).sum() < ROWS_TO_JUDGE) {
      return whole;
    }
    for (int i = 0; i < layout.coordinates().size(); i++) {
      double least = Double.POSITIVE_INFINITY;
      double greatest = Double.NEGATIVE_INFINITY;
      boolean fractional = false;
      for (TextSurvey survey : surveys) {
        least = Math.min(least, survey.least[i]);
        greatest = Math.max(greatest, survey.greatest[i]);
        fractional |= survey.fractional[i];
      }
      if (!fractional && least < greatest) {
        whole.add(layout.coordinates().get(i));
      }
    }
    return whole;
  }

  private List<TextSurvey> survey(RowParser.Rules rules) {
    long size = workers.partBytes(cost);
    List<TextSurvey.Range> ranges = new ArrayList<>();
    for (TextFile source : sources) {
      long start = source.start();
      while (source.splittable() && start + size < source.file().length()) {
        ranges.add(new TextSurvey.Range(source, start, start + size));
        start += size;
      }
      ranges.add(new TextSurvey.Range(source, start, Long.MAX_VALUE));
    }
    boolean skip = options.skipBadRows();
    List<TextSurvey> surveys =
        new ArrayList<>(
            workers.map(ranges, cost, (at, range) -> TextSurvey.of(at, range, rules, skip)));
    long line = 0;
    for (int i = 0; i < surveys.size(); i++) {
      TextSurvey.Range range = ranges.get(i);
      if (range.isFirst()) {
        line = range.source().firstLine();
      } else if (surveys.get(i).began != surveys.get(i - 1).ended) {
        // The cut fell inside a quoted cell, which only the range before it could know.
        range = new TextSurvey.Range(range.source(), surveys.get(i - 1).ended, range.end());
        surveys.set(i, TextSurvey.of(workers.storage(), range, rules, skip));
      }
      Entry.Bad bad = surveys.get(i).firstBad;
      if (bad != null) {
        throw new Entry.Bad(bad.file(), bad.unit(), line + bad.number(), bad.reason(), "")
            .refusal();
      }
      line += surveys.get(i).lines;
    }
    return surveys;
  }

  private Plan assemble(RowParser.Rules rules, List<TextSurvey> surveys) {
    Layout layout = rules.layout();
    Map<String, ColumnProfile> profiles = new LinkedHashMap<>();
    for (TextSurvey survey : surveys) {
      survey.profiles.forEach(
          p -> profiles.merge(Candidate.key(p.name()), p, ColumnProfile::merge));
    }
    Function<String, ColumnProfile> profile =
        name -> profiles.getOrDefault(Candidate.key(name), new ColumnProfile(name, false));
    Map<String, String> along =
        layout.along(
            profiles.values().stream()
                .filter(p -> !p.isEmpty() || hasOwnName(p))
                .map(ColumnProfile::name)
                .toList());

    List<Plan.Field> fields = fields(layout, along, profile);
    List<ValueType> types = fields.stream().map(Plan.Field::type).toList();
    List<String> travelling = List.copyOf(along.keySet());
    List<Part> parts = new ArrayList<>();
    long position = 0;
    long line = 0;
    for (TextSurvey survey : surveys) {
      line = survey.range.isFirst() ? survey.range.source().firstLine() : line;
      parts.add(new TextPart(survey.range, line, position, rules, travelling, types));
      line += survey.lines;
      position += survey.good + survey.bad;
    }
    long bad = surveys.stream().mapToLong(survey -> survey.bad).sum();
    List<String> notes = new ArrayList<>(notes(surveys));
    notes.addAll(layout.notes(along, rules.dimension()));
    notes.addAll(typeNotes(layout, travelling, profile));
    long empty = surveys.stream().mapToLong(survey -> survey.emptyRows).sum();
    if (empty > 0 && layout.keys().isEmpty()) {
      notes.add(
          "Warning: rows of empty cells get no id, in %s, so later ids are lower than pandas counts them. Save a column of ids, and name it with --id-column."
              .formatted(Wording.count(empty, "place")));
    }
    boolean hasCoordinates = !layout.role().isPairs() && layout.role().textColumn() == null;
    List<Integer> shape = hasCoordinates ? List.of(rules.dimension()) : List.of();
    boolean unique = layout.keys().isEmpty() || ascending(surveys);
    return new Plan(
        fields,
        parts,
        shape,
        position - bad,
        bad,
        cost,
        unique,
        layout.origin(sources.get(0).named()),
        notes);
  }

  private boolean hasOwnName(ColumnProfile column) {
    return sources.get(0).named() && !column.name().startsWith("Unnamed: ");
  }

  /** The two leading columns, and then those that travel along. */
  private static List<Plan.Field> fields(
      Layout layout, Map<String, String> along, Function<String, ColumnProfile> profile) {
    Role role = layout.role();
    boolean textIds =
        layout.keys().stream().anyMatch(key -> profile.apply(key).keyType() == ValueType.TEXT);
    ValueType keyType = textIds ? ValueType.TEXT : ValueType.LONG;
    ValueType pointType = role.textColumn() == null ? ValueType.VECTOR : ValueType.TEXT;
    List<Plan.Field> fields = new ArrayList<>();
    fields.add(new Plan.Field(role.leading().get(0), keyType));
    fields.add(new Plan.Field(role.leading().get(1), role.isPairs() ? keyType : pointType));
    along.forEach(
        (column, name) -> {
          boolean isText = column.equalsIgnoreCase(role.textColumn());
          fields.add(new Plan.Field(name, isText ? ValueType.TEXT : profile.apply(column).type()));
        });
    return fields;
  }

  /** Explains each column that looks numeric and is read as text. */
  private static List<String> typeNotes(
      Layout layout, List<String> travelling, Function<String, ColumnProfile> profile) {
    List<String> notes = new ArrayList<>();
    for (String key : layout.keys()) {
      String odd = profile.apply(key).oddOne();
      if (odd != null) {
        notes.add(
            "The ids in %s are text, as typed, because %s is no plain integer."
                .formatted(key, Wording.quote(odd)));
      }
    }
    for (String column : travelling) {
      String spelling = profile.apply(column).significantZero();
      if (spelling != null && !column.equalsIgnoreCase(layout.role().textColumn())) {
        notes.add(
            "The column %s is kept as text, since %s would lose its last zero as a number."
                .formatted(column, Wording.quote(spelling)));
      }
    }
    return notes;
  }

  /** Whether the ids increase throughout, which proves them unique. */
  private static boolean ascending(List<TextSurvey> surveys) {
    List<TextSurvey> filled = surveys.stream().filter(survey -> survey.good > 0).toList();
    return IntStream.range(0, filled.size())
        .allMatch(
            i ->
                filled.get(i).ascending
                    && (i == 0 || filled.get(i - 1).lastId < filled.get(i).firstId));
  }

  private List<String> notes(List<TextSurvey> surveys) {
    List<String> notes = new ArrayList<>();
    sources.stream().flatMap(source -> source.notes().stream()).limit(3).forEach(notes::add);
    for (TextSurvey survey : surveys) {
      if (survey.guessedLine != null) {
        Matcher word = Pattern.compile("\\w{0,20}[^\\p{ASCII}]\\p{L}*").matcher(survey.guessedLine);
        notes.add(
            "%s is not UTF-8 and is read as windows-1252, which gives %s. If that is wrong, give --encoding."
                .formatted(
                    survey.range.source().file().name(),
                    Wording.quote(word.find() ? word.group() : survey.guessedLine)));
        break;
      }
    }
    long quoted = surveys.stream().mapToLong(survey -> survey.quotedRows).sum();
    if (quoted > 0) {
      notes.add(
          "Warning: %s that look like rows are joined by quotes. If they are rows, double those quotes."
              .formatted(Wording.count(quoted, "line")));
    }
    long declared = sources.stream().mapToLong(TextFile::declaredRows).sum();
    long found = surveys.stream().mapToLong(survey -> survey.good + survey.bad).sum();
    if (sources.stream().allMatch(source -> source.declaredRows() >= 0) && declared != found) {
      notes.add(
          "Warning: the first line announces %s, but %s follow."
              .formatted(Wording.count(declared, "word"), found));
    }
    long notFinite = surveys.stream().mapToLong(survey -> survey.notFinite).sum();
    if (notFinite > 0) {
      notes.add(
          "Coordinates that are empty or not finite are read as NaN, in "
              + Wording.count(notFinite, "row")
              + ".");
    }
    return notes;
  }
}
