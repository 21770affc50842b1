package geodesic.spark.internal.io;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the columns that the user or the contract names. */
public final class ColumnPicker {
  private final String path;
  private final List<Candidate> columns;
  private final Map<String, Candidate> byKey = new HashMap<>();

  ColumnPicker(String path, List<Candidate> columns) {
    this.path = path;
    this.columns = columns;
    columns.forEach(column -> byKey.putIfAbsent(column.key(), column));
  }

  /** Refuses the options that name a column which arrays or images do not have. */
  public static void requireNoChoice(
      Listing listing,
      List<Plan.Field> fields,
      InputOptions options,
      boolean hasIds,
      boolean hasNames) {
    ColumnPicker picker =
        new ColumnPicker(
            listing.path(),
            fields.stream().map(f -> new Candidate(f.name(), Candidate.Kind.OTHER)).toList());
    options.labelColumns().forEach(label -> picker.require(label, "--label-column"));
    String id = options.idColumn();
    if (!hasIds && id != null && !id.matches("(?i)id|none")) {
      throw new BadInputException(
          "%s is read as %s, and has no column %s. Leave out --id-column."
              .formatted(listing.path(), listing.format(), Wording.quote(id)));
    }
    if (!hasNames && !options.columns().stream().allMatch("z"::equalsIgnoreCase)) {
      throw new BadInputException(
          "%s is read as %s, which has no named columns. Leave out --columns."
              .formatted(listing.path(), listing.format()));
    }
  }

  Candidate require(String name, String option) {
    Candidate column = byKey.get(Candidate.key(name));
    if (column == null) {
      throw new BadInputException(
          "%s has no column %s, which %s names. It has: %s."
              .formatted(path, Wording.quote(name), option, all()));
    }
    return column;
  }

  @Nullable Candidate id(@Nullable String stated) {
    if (stated == null) {
      return byKey.get("id");
    }
    return stated.equalsIgnoreCase("none") ? byKey.get("none") : require(stated, "--id-column");
  }

  /** Expands names and ranges {@code first..last}, which follow the file's order. */
  List<Candidate> ranges(List<String> items) {
    List<Candidate> chosen = new ArrayList<>();
    for (String item : items) {
      int dots = item.indexOf("..");
      if (dots < 0 || byKey.containsKey(Candidate.key(item))) {
        chosen.addAll(contents(require(item, "--columns")));
        continue;
      }
      int first = columns.indexOf(require(item.substring(0, dots), "--columns"));
      int last = columns.indexOf(require(item.substring(dots + 2), "--columns"));
      if (last < first) {
        throw new BadInputException(
            "--columns " + item + " runs backwards: " + path + " has " + all() + ".");
      }
      chosen.addAll(columns.subList(first, last + 1));
    }
    Set<Candidate> seen = new HashSet<>();
    for (Candidate column : chosen) {
      if (!seen.add(column)) {
        throw new BadInputException("--columns names " + Wording.quote(column.name()) + " twice.");
      }
    }
    return chosen;
  }

  /** A struct stands for its one vector or image, or else for its fields if all are numbers. */
  private List<Candidate> contents(Candidate column) {
    List<Candidate> fields = fieldsOf(column, columns);
    List<Candidate> points = fields.stream().filter(Candidate::holdsPoints).toList();
    if (points.size() == 1) {
      return points;
    }
    return !fields.isEmpty() && fields.stream().allMatch(Candidate::isNumeric)
        ? fields
        : List.of(column);
  }

  public static List<Candidate> fieldsOf(Candidate struct, List<Candidate> columns) {
    String prefix = struct.key() + ".";
    String listed = struct.key() + Candidate.FIRST + ".";
    return columns.stream()
        .filter(c -> c.isNested() && (c.key().startsWith(prefix) || c.key().startsWith(listed)))
        .toList();
  }

  /** Source and target: by name, or the only two columns where they have no names. */
  List<String> ends(List<Candidate> index, boolean named) {
    Candidate source = byKey.get("source");
    Candidate target = byKey.get("target");
    if (source != null && target != null) {
      return List.of(source.name(), target.name());
    }
    List<String> rest = Candidate.names(columns.stream().filter(c -> !index.contains(c)).toList());
    if (rest.size() == 2 && (!named || rest.equals(List.of("0", "1")))) {
      return rest;
    }
    throw new BadInputException(
        "%s has no column '%s'. Pairs need a header with source and target, but it has %s."
            .formatted(path, source == null ? "source" : "target", named ? all() : "none"));
  }

  private String all() {
    return Wording.list(Candidate.names(columns));
  }
}
