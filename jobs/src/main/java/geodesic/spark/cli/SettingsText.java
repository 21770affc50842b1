package geodesic.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Parses a HOCON file, and those that it includes, from any of Hadoop's file systems. */
final class SettingsText {

  /** Files that are nested deeper than this are taken to include themselves. */
  private static final int DEEPEST_INCLUDE = 20;

  private final Configuration hadoop;
  private boolean holdsSecrets;

  private SettingsText(Configuration hadoop) {
    this.hadoop = hadoop;
  }

  static Config parse(String file) {
    Configuration hadoop = new SparkSettings(Map.of(), System.getenv()).hadoop();
    // spark-submit's --files puts it beside the driver, whatever the default file system is.
    File local = new File(file).getAbsoluteFile();
    boolean isLocal = local.isFile() || file.isEmpty();
    Path path = isLocal ? new Path(local.toURI()) : HadoopFiles.path(hadoop, file);
    SettingsText text = new SettingsText(hadoop);
    try {
      return text.read(path, 0).resolve();
    } catch (ConfigException e) {
      // The parser quotes what it trips over, so its exception is not even kept as a cause.
      boolean quotes = text.holdsSecrets && !(e instanceof ConfigException.UnresolvedSubstitution);
      String where = e.origin() == null ? file : e.origin().description();
      throw new BadInputException(
          "Cannot read the settings: "
              + (quotes
                  ? where + ": not valid HOCON. Put secrets, and values with : or +, in quotes."
                  : e.getMessage()));
    } finally {
      forget(path, hadoop);
    }
  }

  private Config read(Path file, int depth) {
    String name = HadoopFiles.display(file);
    FileStatus status = HadoopFiles.status(hadoop, file);
    if (status == null || !status.isFile()) {
      throw new BadInputException("There is no settings file " + name + ".");
    }
    if (depth > DEEPEST_INCLUDE) {
      throw new BadInputException("The settings file " + name + " includes itself.");
    }
    String text = new String(HadoopFiles.read(hadoop, file), UTF_8);
    holdsSecrets |= Secrets.isNamedIn(text);
    ConfigIncluder siblings =
        new ConfigIncluder() {
          @Override
          public ConfigIncluder withFallback(ConfigIncluder fallback) {
            return this;
          }

          @Override
          public ConfigObject include(ConfigIncludeContext context, String what) {
            return read(new Path(file.getParent(), what), depth + 1).root();
          }
        };
    return ConfigFactory.parseString(
        text,
        ConfigParseOptions.defaults()
            .setSyntaxFromFilename(name)
            .setOriginDescription(name)
            .setIncluder(siblings));
  }

  /** Hadoop would keep this file system, which was opened without the settings that it held. */
  private static void forget(Path file, Configuration hadoop) {
    if (!"file".equals(file.toUri().getScheme()) && !CommonFlags.isSparkRunning()) {
      try {
        FileSystem.get(file.toUri(), hadoop).close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
