package geodesic.spark.input;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The part that each column of a table plays. Those not named here travel along.
 *
 * @param keys the id's column (none if ids are positions), or those of source and target
 * @param vector whether the one column of coordinates holds vectors
 * @param dropped row numbers that pandas or R added
 */
record Layout(
    Role role,
    List<String> keys,
    List<String> coordinates,
    boolean vector,
    List<String> dropped,
    List<String> remarks)
    implements Serializable {

  private static final Pattern INDEX_NAME =
      Pattern.compile("unnamed: 0(\\.\\d+)?|__index_level_0__");

  /** Settles the layout. {@code named} is false where the file has no header. */
  static Layout choose(
      Listing input, Role role, List<Candidate> columns, boolean named, InputOptions options) {
    Picker picker = new Picker(input.path(), columns);
    List<Candidate> index =
        columns.stream().filter(column -> INDEX_NAME.matcher(column.key()).matches()).toList();
    if (role == Role.PAIRS) {
      List<String> ends = picker.ends(index, named);
      List<String> remarks =
          Candidate.key(ends.get(0)).equals("source")
              ? List.of()
              : List.of("The two columns of " + input.path() + " are read as source and target.");
      return new Layout(role, ends, List.of(), false, rowNumbers(index, Set.of()), remarks);
    }

    List<String> remarks = new ArrayList<>();
    List<Candidate> stated = picker.ranges(options.columns());
    Set<Candidate> taken = new HashSet<>(stated);
    for (String label : options.labelColumns()) {
      Candidate column = picker.require(label, "--label-column");
      taken.add(column);
      if (stated.contains(column)) {
        throw new BadInputException(
            Wording.quote(label)
                + " is in both --columns and --label-column. Leave it out of one.");
      }
    }
    Candidate id = picker.id(options.idColumn());
    // Each of several files numbers its rows from 0, so those numbers are no ids.
    if (id == null
        && options.idColumn() == null
        && index.size() == 1
        && !taken.contains(index.get(0))
        && (input.files().size() == 1 || !index.get(0).isNumeric())) {
      id = index.get(0);
      remarks.add("Ids are from the unnamed index column. --id-column none counts rows instead.");
    }
    if (id != null) {
      taken.add(id);
    }
    List<String> dropped = rowNumbers(index, taken);
    taken.addAll(index);
    List<Candidate> free =
        columns.stream().filter(c -> !taken.contains(c) && !c.key().equals("id")).toList();
    List<Candidate> coordinates =
        stated.isEmpty() ? CoordinateGuess.among(input.path(), free, columns, named) : stated;
    boolean vector = coordinates.stream().anyMatch(c -> c.kind() == Candidate.Kind.VECTOR);
    if (vector && coordinates.size() > 1) {
      throw new BadInputException(
          "--columns takes one vector column or several numeric ones, but %s mixes or repeats vectors."
              .formatted(Wording.list(Candidate.names(coordinates))));
    }
    List<String> keys = id == null ? List.of() : List.of(id.name());
    return new Layout(role, keys, Candidate.names(coordinates), vector, dropped, remarks);
  }

  private static List<String> rowNumbers(List<Candidate> index, Set<Candidate> taken) {
    return Candidate.names(
        index.stream().filter(c -> c.isNumeric() && !taken.contains(c)).toList());
  }

  /** Those of a table's columns that travel along, each with its name in the result. */
  Map<String, String> along(List<String> columns) {
    Set<String> used = new HashSet<>();
    Stream.of(keys, coordinates, dropped)
        .flatMap(List::stream)
        .map(Candidate::key)
        .forEach(used::add);
    Set<String> reserved = new HashSet<>(role.leading());
    Map<String, String> along = new LinkedHashMap<>();
    for (String column : columns) {
      if (!used.contains(Candidate.key(column))) {
        String name = column;
        while (!reserved.add(Candidate.key(name))) {
          name += "_input";
        }
        along.put(column, name);
      }
    }
    return along;
  }

  /** Tells the user what became of each column. */
  List<String> notes(Map<String, String> along, int dimension) {
    List<String> notes = new ArrayList<>(remarks);
    if (role == Role.POINTS) {
      notes.add(
          "Coordinates: %s (%s). Ids: %s."
              .formatted(
                  Wording.list(coordinates),
                  Wording.count(dimension, vector ? "value" : "column"),
                  keys.isEmpty() ? "the row's position from 0" : Wording.list(keys)));
      if (!along.isEmpty()) {
        notes.add(
            "Travelling along, not coordinates: %s. --columns chooses otherwise."
                .formatted(Wording.list(List.copyOf(along.keySet()))));
      }
    }
    along.forEach(
        (column, name) -> {
          if (!column.equals(name)) {
            notes.add("The column " + column + " is kept as " + name + ": its name is taken.");
          }
        });
    if (!dropped.isEmpty()) {
      notes.add("The unnamed column of row numbers is left out.");
    }
    return notes;
  }
}
