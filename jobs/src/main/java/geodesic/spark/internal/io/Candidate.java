package geodesic.spark.internal.io;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * A column, with as much of its content as the choice of coordinates needs.
 *
 * @param root the column of structs that it is a field of, or else its own name
 */
public record Candidate(String name, Kind kind, String root) {
  /** What a column holds. */
  public enum Kind {
    /** Numbers, with fractions or all the same. */
    NUMBER,
    /** Whole numbers only, as labels are. */
    WHOLE,
    VECTOR,
    /** The bytes of image files. */
    IMAGE,
    /** What looks like a vector or an image, in a form that cannot be read. */
    OPAQUE,
    /** The names of image files. */
    IMAGE_NAME,
    OTHER
  }

  /** Names the only element of a list, as in data[0].embedding. */
  public static final String FIRST = "[0]";

  private static final Pattern CONTENT_NAME =
      Pattern.compile("(.*[-_. ])?(emb|embedding|vec|vector|latent|feature|encoding|image|img)s?");

  Candidate(String name, Kind kind) {
    this(name, kind, name);
  }

  public Candidate as(Kind other) {
    return new Candidate(name, other, root);
  }

  public boolean isNumeric() {
    return kind == Kind.NUMBER || kind == Kind.WHOLE;
  }

  /** Whether one cell of it is a whole point. */
  public boolean holdsPoints() {
    return kind == Kind.VECTOR || kind == Kind.IMAGE || kind == Kind.OPAQUE;
  }

  public boolean isNested() {
    return !name.equals(root);
  }

  String key() {
    return key(name);
  }

  /** Names are compared in any letter case, as Spark does. */
  public static String key(String name) {
    return name.strip().toLowerCase(Locale.ROOT);
  }

  /** Whether a name says that its column holds vectors or images. */
  public static boolean namesContent(String name) {
    return CONTENT_NAME.matcher(key(name)).matches();
  }

  /** Whether a name says that its column holds labels. */
  public static boolean namesLabels(String name) {
    return CoordinateGuess.namesLabels(name);
  }

  /** Whether a field of a list's element has a name that embedding APIs give to their vectors. */
  public static boolean namesListedVector(String field) {
    return namesContent(field) || key(field).equals("values");
  }

  static List<String> names(List<Candidate> columns) {
    return columns.stream().map(Candidate::name).toList();
  }
}
