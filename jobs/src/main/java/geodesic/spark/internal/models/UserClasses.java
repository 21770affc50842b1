package geodesic.spark.internal.models;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;

/**
 * The jars of {@code --jars} as bytes, which a broadcast takes to executors that share no disk.
 *
 * @param fingerprint the SHA-256 of the jars, one after the other
 */
record UserClasses(byte[][] jars, String fingerprint) implements Serializable {
  private static final Map<String, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  static UserClasses read(Configuration hadoop, List<String> paths) {
    var digest = DigestUtils.getSha256Digest();
    byte[][] jars = new byte[paths.size()][];
    for (int i = 0; i < jars.length; i++) {
      jars[i] = HadoopFiles.read(hadoop, HadoopFiles.path(hadoop, paths.get(i)));
      if (jars[i].length < 2 || jars[i][0] != 'P' || jars[i][1] != 'K') {
        throw new BadInputException(
            paths.get(i) + " is not a jar. Make one with `jar cf my.jar -C classes .`");
      }
      digest.update(jars[i]);
    }
    return new UserClasses(jars, HexFormat.of().formatHex(digest.digest()));
  }

  /** What identifies the jars in an output's record. */
  Map<String, String> fingerprints() {
    return jars.length == 0 ? Map.of() : Map.of("jars-sha256", fingerprint);
  }

  /**
   * A new instance of a user's class.
   *
   * @param option the option that named it
   * @param others what else that option takes, for the message if there is no such class
   * @param kinds the interfaces of which it must implement one
   */
  Object create(String name, String option, String others, List<Class<?>> kinds) {
    String given = option + " " + name;
    try {
      Class<?> type = Class.forName(name, true, loader());
      if (kinds.stream().noneMatch(kind -> kind.isAssignableFrom(type))) {
        List<String> names = kinds.stream().map(Class::getName).toList();
        throw new BadInputException(given + " must implement " + String.join(" or ", names) + ".");
      }
      return type.getConstructor().newInstance();
    } catch (ClassNotFoundException e) {
      throw new BadInputException(
          "%s is unknown. Give %s, or the full name of a class in --jars.".formatted(given, others),
          e);
    } catch (InvocationTargetException | ExceptionInInitializerError e) {
      throw new BadInputException(given + " fails to start: " + e.getCause(), e);
    } catch (ReflectiveOperationException e) {
      throw new BadInputException(
          given + " must be a public class with a public constructor that takes nothing.", e);
    } catch (LinkageError e) {
      throw new BadInputException(
          "%s does not load: %s. Compile it for this Java, and add what it needs to --jars."
              .formatted(given, e),
          e);
    }
  }

  private ClassLoader loader() {
    // Ours is the one that spark-submit adds its own --jars to.
    ClassLoader ours = UserClasses.class.getClassLoader();
    return jars.length == 0
        ? ours
        : LOADERS.computeIfAbsent(fingerprint, unused -> new URLClassLoader(unpack(), ours));
  }

  private URL[] unpack() {
    try {
      URL[] urls = new URL[jars.length];
      for (int i = 0; i < urls.length; i++) {
        Path file = Files.createTempFile("geodesic-user", ".jar");
        file.toFile().deleteOnExit();
        urls[i] = Files.write(file, jars[i]).toUri().toURL();
      }
      return urls;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
