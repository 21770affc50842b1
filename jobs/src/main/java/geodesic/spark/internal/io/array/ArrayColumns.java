package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.ColumnPicker;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Origin;
import geodesic.spark.internal.io.Plan;
import geodesic.spark.internal.io.ValueType;
import geodesic.spark.internal.io.Wording;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ids of arrays, and the columns that travel along with them. */
final class ArrayColumns {
  private final List<SideColumn> given;
  private final Map<String, ValueType> types = new LinkedHashMap<>();
  private final @Nullable String id;
  private final List<String> along;
  private final List<Plan.Field> fields = new ArrayList<>();

  /** {@code given} are the columns of --labels, which run through all arrays. */
  ArrayColumns(
      Listing listing,
      List<? extends LabelledRows> arrays,
      List<SideColumn> given,
      InputOptions options) {
    this.given = given;
    Stream.concat(given.stream(), arrays.stream().flatMap(one -> one.columns().stream()))
        .forEach(
            column ->
                types.merge(
                    column.name(), column.type(), (a, b) -> common(listing, column.name(), a, b)));
    String stated = options.idColumn();
    String wanted =
        stated == null || stated.equalsIgnoreCase("id")
            ? "(?i)ids?"
            : "(?i)" + Pattern.quote(stated);
    id = types.keySet().stream().filter(name -> name.matches(wanted)).findFirst().orElse(null);
    along = types.keySet().stream().filter(name -> !name.equals(id)).toList();
    if (id != null) {
      requireIds(listing, arrays, id);
    }

    fields.add(new Plan.Field("id", types.getOrDefault(id, ValueType.LONG)));
    fields.add(new Plan.Field("z", ValueType.VECTOR));
    Set<String> taken = new HashSet<>(List.of("id", "z"));
    for (String column : along) {
      boolean usual =
          column.equals("labels")
              && !along.contains("label")
              && !options.labelColumns().contains(column);
      String name = usual ? "label" : column;
      while (!taken.add(Candidate.key(name))) {
        name += "_input";
      }
      fields.add(new Plan.Field(name, types.getOrDefault(column, ValueType.TEXT)));
    }
    ColumnPicker.requireNoChoice(
        listing, fields, options, id != null, arrays.get(0).takesColumns());
  }

  private static ValueType common(Listing listing, String name, ValueType one, ValueType other) {
    if (one != other && (one == ValueType.TEXT || other == ValueType.TEXT)) {
      throw new BadInputException(
          "%s is text in one file of %s, and numbers in another. Save it in one way."
              .formatted(Wording.quote(name), listing.path()));
    }
    return one == other ? one : ValueType.DOUBLE;
  }

  private void requireIds(Listing listing, List<? extends LabelledRows> arrays, String name) {
    SideColumn stated = find(given, name);
    boolean complete =
        stated != null
            ? stated.values().stream().allMatch(Objects::nonNull)
            : arrays.stream().allMatch(one -> find(one.columns(), name) != null);
    if (!complete || types.get(name) == ValueType.DOUBLE) {
      throw new BadInputException(
          "%s does not give each row of %s a whole number or a text as its id. --id-column none counts rows instead."
              .formatted(Wording.quote(name), listing.path()));
    }
  }

  List<Plan.Field> fields() {
    return fields;
  }

  /** Where the ids and the coordinates come from. */
  Origin origin(List<String> columns) {
    return new Origin(id == null, columns);
  }

  boolean hasIds() {
    return id != null;
  }

  String note() {
    List<String> names = fields.stream().skip(2).map(Plan.Field::name).toList();
    return "Ids: %s.".formatted(id == null ? "the row's position from 0" : id)
        + (names.isEmpty() ? "" : " Other columns: " + Wording.list(names) + ".");
  }

  /** The ids and the other columns for some rows of an array that starts at a position. */
  List<@Nullable SideColumn> slice(LabelledRows array, long position, long from, long to) {
    List<@Nullable String> names = new ArrayList<>(along);
    names.add(0, id);
    List<@Nullable SideColumn> slices = new ArrayList<>();
    for (String name : names) {
      SideColumn stated = find(given, name);
      SideColumn column = stated != null ? stated : find(array.columns(), name);
      long shift = stated != null ? position : 0;
      slices.add(
          column == null
              ? null
              : column.slice(shift + from, shift + to).as(types.getOrDefault(name, column.type())));
    }
    return slices;
  }

  private static @Nullable SideColumn find(List<SideColumn> columns, @Nullable String name) {
    return columns.stream().filter(column -> column.name().equals(name)).findFirst().orElse(null);
  }
}
