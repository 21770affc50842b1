package geodesic.spark.internal.io;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses a table's {@link Layout} from its columns and the user's options. */
public final class LayoutChooser {
  /** The names that pandas gives to an index without a name. */
  private static final Pattern INDEX_NAME =
      Pattern.compile("unnamed: 0(\\.\\d+)?|__index_level_0__");

  /**
   * What is known of the input.
   *
   * @param name for messages
   * @param words the column of a vocabulary's words, if the file is one
   */
  public record Input(String name, boolean isOneFile, boolean hasHeader, @Nullable String words) {}

  private record Choice(List<Candidate> coordinates, List<Candidate> rivals) {}

  private final Input input;
  private final Role role;
  private final List<Candidate> columns;
  private final InputOptions options;
  private final ColumnPicker picker;
  private final List<Candidate> index;
  private final List<String> remarks = new ArrayList<>();

  /** The columns that have been given a part so far. */
  private final Set<Candidate> taken = new HashSet<>();

  private LayoutChooser(Input input, Role role, List<Candidate> columns, InputOptions options) {
    this.input = input;
    this.role = role;
    this.columns = columns;
    this.options = options;
    picker = new ColumnPicker(input.name, columns);
    index = columns.stream().filter(column -> INDEX_NAME.matcher(column.key()).matches()).toList();
  }

  public static Layout choose(
      Input input, Role role, List<Candidate> columns, InputOptions options) {
    LayoutChooser chooser = new LayoutChooser(input, role, columns, options);
    return role.isPairs() ? chooser.ofPairs() : chooser.ofPoints();
  }

  private Layout ofPairs() {
    List<String> ends = picker.ends(index, input.hasHeader);
    if (!Candidate.key(ends.get(0)).equals("source")) {
      remarks.add("The two columns of " + input.name + " are read as source and target.");
    }
    return new Layout(role, ends, List.of(), false, rowNumbers(), List.of(), List.of(), remarks);
  }

  private Layout ofPoints() {
    List<Candidate> stated = picker.ranges(options.columns());
    taken.addAll(stated);
    takeLabels(stated);
    Candidate id = takeId();
    List<String> dropped = rowNumbers();
    taken.addAll(index);

    String text = role.textColumn();
    Choice choice = text == null ? chooseCoordinates(stated) : takeText(text, stated);
    List<Candidate> coordinates = choice.coordinates;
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
        Candidate.names(choice.rivals),
        remarks);
  }

  private void takeLabels(List<Candidate> stated) {
    for (String label : options.labelColumns()) {
      Candidate column = picker.require(label, "--label-column");
      taken.add(column);
      if (stated.contains(column)) {
        throw new BadInputException(
            Wording.quote(label)
                + " is in both --columns and --label-column. Leave it out of one.");
      }
    }
  }

  /** The column of ids; null if the ids are the rows' positions. */
  private @Nullable Candidate takeId() {
    Candidate id = picker.id(options.idColumn());
    if (options.idColumn() == null) {
      if (id == null && indexHoldsIds()) {
        id = index.get(0);
        remarks.add("Ids are from the unnamed index column. --id-column none counts rows instead.");
      }
      Candidate words = input.words == null ? null : picker.require(input.words, "--id-column");
      if (words != null && !taken.contains(words)) {
        id = words;
        remarks.add(
            "Ids are the words that start the lines. --id-column none counts rows instead.");
      }
    }
    if (id != null) {
      taken.add(id);
    }
    return id;
  }

  /** Each of several files numbers its rows from 0, so those numbers are no ids. */
  private boolean indexHoldsIds() {
    return index.size() == 1
        && !taken.contains(index.get(0))
        && (input.isOneFile || !index.get(0).isNumeric());
  }

  /** The index columns that only number the rows, and have no other part. */
  private List<String> rowNumbers() {
    return Candidate.names(
        index.stream().filter(c -> c.isNumeric() && !taken.contains(c)).toList());
  }

  /** The columns that the model was fitted to, else those that the user stated, else a guess. */
  private Choice chooseCoordinates(List<Candidate> stated) {
    List<Candidate> free =
        columns.stream().filter(c -> !taken.contains(c) && !c.key().equals("id")).toList();
    // A range such as a..d follows the order of the file. Only a list of names states an order.
    boolean statesOrder = !stated.isEmpty() && stated.size() == options.columns().size();
    List<Candidate> matched =
        input.hasHeader && !statesOrder
            ? FittedColumns.among(stated.isEmpty() ? free : stated, role.fitted())
            : List.of();
    List<Candidate> coordinates = stated;
    List<Candidate> rivals = List.of();
    if (!matched.isEmpty() && (stated.isEmpty() || stated.size() == matched.size())) {
      coordinates = matched;
    } else if (stated.isEmpty()) {
      coordinates = CoordinateGuess.among(input.name, free, columns, input.hasHeader);
      rivals = CoordinateGuess.rivals(coordinates, free);
    }
    coordinates.forEach(column -> requireReadable(input.name, column));
    if (input.hasHeader && coordinates.stream().noneMatch(Candidate::holdsPoints)) {
      remarks.addAll(
          FittedColumns.remarks(
              input.name, Candidate.names(coordinates), role.fitted(), !stated.isEmpty()));
    }
    return new Choice(coordinates, rivals);
  }

  private Choice takeText(String text, List<Candidate> stated) {
    if (!stated.isEmpty()) {
      throw new BadInputException(
          "The encoder reads text. Leave out --columns, and give --text-column.");
    }
    taken.add(picker.require(text, "--text-column"));
    return new Choice(List.of(), List.of());
  }

  private static void requireReadable(String input, Candidate column) {
    if (column.kind() == Candidate.Kind.OPAQUE) {
      throw new BadInputException(
          ("The column %s of %s seems to hold vectors or images, but starts empty or in a form that cannot be"
                  + " read. Save it as lists of numbers, or name other coordinates with --columns.")
              .formatted(Wording.quote(column.name()), input));
    }
  }
}
