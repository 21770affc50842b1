package geodesic.spark.internal.io;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The part that each column of a table plays. Those not named here travel along.
 *
 * @param keys the id's column (none if ids are positions), or those of source and target
 * @param vector whether the one column of coordinates holds vectors
 * @param dropped row numbers that pandas or R added
 * @param opened the structs of which a field is used, and whose other fields travel along singly
 * @param rivals numeric columns that a guess has left out, and that may as well be coordinates
 */
public record Layout(
    Role role,
    List<String> keys,
    List<String> coordinates,
    boolean vector,
    List<String> dropped,
    List<String> opened,
    List<String> rivals,
    List<String> remarks)
    implements Serializable {

  private static final Pattern INDEX_NAME =
      Pattern.compile("unnamed: 0(\\.\\d+)?|__index_level_0__");

  /** More columns of 0 and 1 than these are a fingerprint or an image, and not one category. */
  private static final int MOST_DUMMIES = 100;

  /**
   * Settles the layout. {@code named} is false where the file has no header, and {@code words} is
   * the column of a vocabulary's words, if the file is one.
   */
  public static Layout choose(
      String input,
      boolean oneFile,
      Role role,
      List<Candidate> columns,
      boolean named,
      @Nullable String words,
      InputOptions options) {
    ColumnPicker picker = new ColumnPicker(input, columns);
    List<Candidate> index =
        columns.stream().filter(column -> INDEX_NAME.matcher(column.key()).matches()).toList();
    if (role.isPairs()) {
      List<String> ends = picker.ends(index, named);
      List<String> remarks =
          Candidate.key(ends.get(0)).equals("source")
              ? List.of()
              : List.of("The two columns of " + input + " are read as source and target.");
      return new Layout(
          role, ends, List.of(), false, rowNumbers(index, Set.of()), List.of(), List.of(), remarks);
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
        && (oneFile || !index.get(0).isNumeric())) {
      id = index.get(0);
      remarks.add("Ids are from the unnamed index column. --id-column none counts rows instead.");
    }
    if (words != null
        && options.idColumn() == null
        && taken.add(picker.require(words, "--id-column"))) {
      id = picker.require(words, "--id-column");
      remarks.add("Ids are the words that start the lines. --id-column none counts rows instead.");
    }
    if (id != null) {
      taken.add(id);
    }
    List<String> dropped = rowNumbers(index, taken);
    taken.addAll(index);
    List<Candidate> free =
        columns.stream().filter(c -> !taken.contains(c) && !c.key().equals("id")).toList();
    String text = role.textColumn();
    List<Candidate> coordinates;
    List<Candidate> rivals = List.of();
    if (text == null) {
      // A range follows the order of the file, so only a list of names says an order.
      boolean listed = stated.size() == options.columns().size() && !stated.isEmpty();
      List<Candidate> matched =
          named && !listed
              ? FittedColumns.among(stated.isEmpty() ? free : stated, role.fitted())
              : List.of();
      if (!matched.isEmpty() && (stated.isEmpty() || stated.size() == matched.size())) {
        coordinates = matched;
      } else if (stated.isEmpty()) {
        coordinates = CoordinateGuess.among(input, free, columns, named);
        rivals = CoordinateGuess.rivals(coordinates, free);
      } else {
        coordinates = stated;
      }
      coordinates.forEach(column -> requireReadable(input, column));
      if (named && coordinates.stream().noneMatch(Candidate::holdsPoints)) {
        remarks.addAll(
            FittedColumns.remarks(
                input, Candidate.names(coordinates), role.fitted(), !stated.isEmpty()));
      }
    } else if (stated.isEmpty()) {
      coordinates = List.of();
      taken.add(picker.require(text, "--text-column"));
    } else {
      throw new BadInputException(
          "The encoder reads text. Leave out --columns, and give --text-column.");
    }
    boolean vector = coordinates.stream().anyMatch(Candidate::holdsPoints);
    if (vector && coordinates.size() > 1) {
      throw new BadInputException(
          "--columns takes one vector column or several numeric ones, but %s mixes or repeats vectors."
              .formatted(Wording.list(Candidate.names(coordinates))));
    }
    List<String> keys = id == null ? List.of() : List.of(id.name());
    List<String> opened =
        Stream.concat(taken.stream(), coordinates.stream())
            .filter(Candidate::isNested)
            .map(c -> Candidate.key(c.root()))
            .distinct()
            .sorted()
            .toList();
    return new Layout(
        role,
        keys,
        Candidate.names(coordinates),
        vector,
        dropped,
        opened,
        Candidate.names(rivals),
        remarks);
  }

  /**
   * Whether the coordinates would be the dummy columns of a category, if they held only 0 and 1.
   */
  public boolean mayBeDummies() {
    return !vector && !rivals.isEmpty() && coordinates.size() <= MOST_DUMMIES;
  }

  /** The question to ask if they do. */
  public BadInputException dummies(String input) {
    return new BadInputException(
        "In %s the columns %s hold only 0 and 1, as those of a category do, beside the numbers in %s. Name the coordinates with --columns."
            .formatted(input, Wording.list(coordinates), Wording.list(rivals)));
  }

  /** Where the ids and the coordinates come from. {@code named} is false without a header. */
  public Origin origin(boolean named) {
    return new Origin(keys.isEmpty(), named && !vector ? coordinates : List.of());
  }

  private static void requireReadable(String input, Candidate column) {
    if (column.kind() == Candidate.Kind.OPAQUE) {
      throw new BadInputException(
          ("The column %s of %s seems to hold vectors or images, but starts empty or in a form that cannot be"
                  + " read. Save it as lists of numbers, or name other coordinates with --columns.")
              .formatted(Wording.quote(column.name()), input));
    }
  }

  private static List<String> rowNumbers(List<Candidate> index, Set<Candidate> taken) {
    return Candidate.names(
        index.stream().filter(c -> c.isNumeric() && !taken.contains(c)).toList());
  }

  /** Those of a table's columns that travel along, each with its name in the result. */
  public Map<String, String> along(List<String> columns) {
    Set<String> used = new HashSet<>();
    Stream.of(keys, coordinates, dropped, opened)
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
  public List<String> notes(Map<String, String> along, int dimension) {
    return notes(
        along, dimension, keys.isEmpty() ? "the row's position from 0" : Wording.list(keys));
  }

  /** The same, with other words for the ids. */
  public List<String> notes(Map<String, String> along, int dimension, String ids) {
    List<String> notes = new ArrayList<>(remarks);
    if (role.textColumn() != null) {
      notes.add("Texts: %s. Ids: %s.".formatted(role.textColumn(), ids));
    } else if (!role.isPairs()) {
      String size =
          dimension == 0 ? "images" : Wording.count(dimension, vector ? "value" : "column");
      notes.add("Coordinates: %s (%s). Ids: %s.".formatted(Wording.list(coordinates), size, ids));
      if (!along.isEmpty()) {
        notes.add(
            "Other columns, not coordinates: %s. --columns chooses otherwise."
                .formatted(Wording.list(List.copyOf(along.keySet()))));
      }
    }
    if (!rivals.isEmpty()) {
      notes.add(
          "Warning: the numbers in %s are not taken as coordinates. --columns names the coordinates, and --label-column a column that is none."
              .formatted(Wording.list(rivals)));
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
