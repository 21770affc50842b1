package geodesic.spark.internal.io;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The part that each column of a table plays. Those not named here travel along.
 *
 * @param keys the id's column (none if ids are positions), or those of source and target
 * @param vector whether the one column of coordinates holds vectors
 * @param dropped row numbers that pandas or R added
 * @param opened the structs of which a field is used, and whose other fields travel along singly
 * @param rivals numeric columns that the guess left out, although they could be coordinates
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

  /** More columns of 0 and 1 than this are a fingerprint or an image, not a one-hot encoding. */
  private static final int MOST_DUMMIES = 100;

  /**
   * Whether the coordinates would be the dummy columns of a category, if they held only 0 and 1.
   */
  public boolean mayBeDummies() {
    return !vector && !rivals.isEmpty() && coordinates.size() <= MOST_DUMMIES;
  }

  /** The error for coordinates that look like such dummy columns. */
  public BadInputException dummies(String input) {
    return new BadInputException(
        "In %s the columns %s hold only 0 and 1, as those of a category do, beside the numbers in %s. Name the coordinates with --columns."
            .formatted(input, Wording.list(coordinates), Wording.list(rivals)));
  }

  /** Where the ids and the coordinates come from. {@code named} is false without a header. */
  public Origin origin(boolean named) {
    return new Origin(keys.isEmpty(), named && !vector ? coordinates : List.of());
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
