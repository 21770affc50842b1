package geodesic.spark.input;

import geodesic.BadInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the columns that the user or the contract names. */
final class Picker {
  private final String path;
  private final List<Candidate> columns;
  private final Map<String, Candidate> byKey = new HashMap<>();

  Picker(String path, List<Candidate> columns) {
    this.path = path;
    this.columns = columns;
    columns.forEach(column -> byKey.putIfAbsent(column.key(), column));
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
        chosen.add(require(item, "--columns"));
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
