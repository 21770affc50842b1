package geodesic.spark.internal.io;

import geodesic.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Matches a table's named columns to those that a model or an encoder was fitted to. */
final class FittedColumns {
  /** Names such as 0, z1 or dim_2, which say no more than a position does. */
  private static final Pattern NUMBERED = Pattern.compile("\\D*\\d+]?");

  private FittedColumns() {}

  /**
   * The fitted columns in their fitted order. It is empty if the table lacks one of them, or has
   * further columns of the same series: a table of z0, z1 and z2 does not match a model of z0 and
   * z1.
   */
  static List<Candidate> among(List<Candidate> columns, List<String> fitted) {
    Map<String, Candidate> rest = new HashMap<>();
    columns.stream()
        .filter(column -> !column.holdsPoints())
        .forEach(column -> rest.putIfAbsent(column.key(), column));
    List<Candidate> found = new ArrayList<>();
    for (String name : fitted) {
      Candidate column = rest.remove(Candidate.key(name));
      if (column == null) {
        return List.of();
      }
      found.add(column);
    }
    Set<String> stems = fitted.stream().map(FittedColumns::stem).collect(Collectors.toSet());
    boolean goesOn =
        stems.size() == 1
            && rest.values().stream()
                .anyMatch(column -> column.isNumeric() && stems.contains(stem(column.name())));
    return goesOn ? List.of() : found;
  }

  /** What the names of one series have in common. The axes x, y and z are a series too. */
  private static String stem(String name) {
    return Candidate.key(name).replaceAll("\\d+", "0").replaceFirst("^[xyzw]$", "x");
  }

  /**
   * The warnings on columns that are taken by their positions.
   *
   * @param stated whether the user has listed them, which turns the error into a warning
   * @throws BadInputException if their names contradict their positions
   */
  static List<String> remarks(
      String input, List<String> taken, List<String> fitted, boolean stated) {
    if (taken.size() != fitted.size()) {
      return List.of();
    }
    Set<String> known = fitted.stream().map(Candidate::key).collect(Collectors.toSet());
    int[] differing =
        IntStream.range(0, taken.size())
            .filter(i -> !Candidate.key(taken.get(i)).equals(Candidate.key(fitted.get(i))))
            .toArray();
    String both =
        "%s has the columns %s, where %s are expected"
            .formatted(
                input,
                Wording.list(Arrays.stream(differing).mapToObj(taken::get).toList()),
                Wording.list(Arrays.stream(differing).mapToObj(fitted::get).toList()));
    if (Arrays.stream(differing).anyMatch(i -> known.contains(Candidate.key(taken.get(i))))) {
      if (!stated) {
        throw new BadInputException(
            both + ". Rename them, or list them in the expected order with --columns.");
      }
      return List.of(
          "Warning: "
              + both
              + ". They are taken in the order of --columns; leave that out to match them by name.");
    }
    return stated || Arrays.stream(differing).allMatch(i -> isAlike(taken.get(i), fitted.get(i)))
        ? List.of()
        : List.of(
            "Warning: " + both + ". They are matched by position. --columns gives their order.");
  }

  /** Whether two names plausibly mean the same coordinate, as x1 and z1 do, or vx and x. */
  private static boolean isAlike(String name, String fitted) {
    return Candidate.key(name).contains(Candidate.key(fitted))
        || (NUMBERED.matcher(name).matches()
            && NUMBERED.matcher(fitted).matches()
            && name.replaceAll("\\D", "").equals(fitted.replaceAll("\\D", "")));
  }
}
