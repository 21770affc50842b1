package geodesic.spark.internal.io.output;

import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * What made an output.
 *
 * @param options the options in force, by name; passwords in URIs are blanked
 * @param seed the seed of every random choice
 * @param counts rows in all, by status, and so on
 * @param seconds the time that each part took
 * @param figures what the job measured of its own result
 */
public record Provenance(
    Map<String, String> options,
    long seed,
    Map<String, Long> counts,
    Map<String, Double> seconds,
    Map<String, Double> figures) {
  /** A record with no figures. */
  public Provenance(
      Map<String, String> options,
      long seed,
      Map<String, Long> counts,
      Map<String, Double> seconds) {
    this(options, seed, counts, seconds, Map.of());
  }

  /** Copies the maps, sorted by name. */
  public Provenance {
    Map<String, String> blanked = new TreeMap<>(options);
    blanked.replaceAll((name, value) -> Logins.hide(value));
    options = Collections.unmodifiableMap(blanked);
    counts = Collections.unmodifiableMap(new TreeMap<>(counts));
    seconds = Collections.unmodifiableMap(new TreeMap<>(seconds));
    figures = Collections.unmodifiableMap(new TreeMap<>(figures));
  }

  /** The version of geodesic that is running. */
  public static String version() {
    return Objects.requireNonNullElse(
        Provenance.class.getPackage().getImplementationVersion(), "unpackaged");
  }
}
