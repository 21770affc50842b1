package geodesic.spark.ml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.File;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;

/**
 * A stage as a folder. Its metadata is laid out as Spark's is, since a pipeline finds each stage's
 * class there. It is written last, so a folder that has it is whole. See docs/formats.md.
 *
 * @param facts what the stage has learned, other than its files
 */
record SavedStage(String uid, JsonObject facts, StageFiles bundle) {
  private static final int FORMAT_VERSION = 1;
  private static final String METADATA = "metadata/part-00000";
  private static final String DATA = "data/";

  /** For a stage that is only its parameters. */
  static MLWriter writer(Params stage) {
    return writer(stage, StageFiles.EMPTY, new JsonObject());
  }

  static MLWriter writer(Params stage, StageFiles files, JsonObject facts) {
    SavedStage saved = new SavedStage(stage.uid(), facts, files);
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        Configuration hadoop = sc().hadoopConfiguration();
        saved.write(hadoop, HadoopFiles.path(hadoop, path), stage, sc().version());
      }

      /**
       * Spark Connect keeps a copy of each model on the driver's disk, whatever the default file
       * system is.
       */
      @Override
      public void saveToLocal(String path) {
        saveImpl(local(path));
      }
    };
  }

  static <S extends Params> MLReader<S> reader(Class<S> type, Function<SavedStage, S> create) {
    return new MLReader<>() {
      @Override
      public S load(String path) {
        Configuration hadoop = sc().hadoopConfiguration();
        return read(hadoop, HadoopFiles.path(hadoop, path), type, create);
      }

      @Override
      public S loadFromLocal(String path) {
        return load(local(path));
      }
    };
  }

  private static String local(String path) {
    return new Path(new File(path).toURI()).toString();
  }

  private void write(Configuration hadoop, Path folder, Params stage, String sparkVersion) {
    JsonObject checksums = new JsonObject();
    bundle
        .files()
        .forEach(
            (name, bytes) -> {
              HadoopFiles.write(hadoop, new Path(folder, DATA + name), bytes);
              checksums.addProperty(name, DigestUtils.sha256Hex(bytes));
            });
    JsonObject ours = new JsonObject();
    ours.addProperty("format_version", FORMAT_VERSION);
    ours.addProperty("entry", bundle.entry());
    ours.add("sha256", checksums);
    ours.add("facts", facts);
    JsonObject set = new JsonObject();
    JsonObject defaults = new JsonObject();
    for (Param<?> each : stage.params()) {
      Param<Object> param = stage.getParam(each.name());
      if (stage.isSet(param)) {
        set.add(param.name(), JsonParser.parseString(param.jsonEncode(stage.getOrDefault(param))));
      }
      if (stage.hasDefault(param)) {
        Object value = stage.getDefault(param).get();
        defaults.add(param.name(), JsonParser.parseString(param.jsonEncode(value)));
      }
    }
    JsonObject json = new JsonObject();
    json.addProperty("class", stage.getClass().getName());
    json.addProperty("timestamp", System.currentTimeMillis());
    json.addProperty("sparkVersion", sparkVersion);
    json.addProperty("uid", uid);
    json.add("paramMap", set);
    json.add("defaultParamMap", defaults);
    json.add("geodesic", ours);
    HadoopFiles.write(hadoop, new Path(folder, METADATA), (json + "\n").getBytes(UTF_8));
  }

  private static <S extends Params> S read(
      Configuration hadoop, Path folder, Class<S> type, Function<SavedStage, S> create) {
    String name = HadoopFiles.display(folder);
    if (HadoopFiles.status(hadoop, new Path(folder, METADATA)) == null) {
      throw new BadInputException(
          name
              + " is no saved stage, or its saving did not end. A model that `train` wrote is"
              + " opened by Geodesics.load.");
    }
    String text = new String(HadoopFiles.read(hadoop, new Path(folder, METADATA)), UTF_8);
    try {
      JsonObject json = JsonParser.parseString(text).getAsJsonObject();
      String saved = json.get("class").getAsString();
      if (!saved.equals(type.getName())) {
        throw new BadInputException(name + " holds a " + saved + ", not a " + type.getName() + ".");
      }
      JsonObject ours = json.getAsJsonObject("geodesic");
      int version = ours.get("format_version").getAsInt();
      if (version > FORMAT_VERSION) {
        throw new BadInputException(
            "The stage %s has format %d, and this geodesic reads up to %d. Upgrade geodesic."
                .formatted(name, version, FORMAT_VERSION));
      }
      String uid = json.get("uid").getAsString();
      S stage =
          create.apply(
              new SavedStage(uid, ours.getAsJsonObject("facts"), bundle(hadoop, folder, ours)));
      restore(stage, json.getAsJsonObject("defaultParamMap"), stage::setDefault, name);
      restore(stage, json.getAsJsonObject("paramMap"), stage::set, name);
      return stage;
    } catch (BadInputException | UncheckedIOException e) {
      throw e;
    } catch (RuntimeException e) {
      throw damaged(folder, METADATA, e);
    }
  }

  private static StageFiles bundle(Configuration hadoop, Path folder, JsonObject ours) {
    Map<String, byte[]> files = new TreeMap<>();
    for (Map.Entry<String, JsonElement> file : ours.getAsJsonObject("sha256").entrySet()) {
      String name = inside(file.getKey());
      byte[] bytes = HadoopFiles.read(hadoop, new Path(folder, DATA + name));
      if (!DigestUtils.sha256Hex(bytes).equals(file.getValue().getAsString())) {
        throw damaged(folder, DATA + name, new IllegalStateException("Another checksum"));
      }
      files.put(name, bytes);
    }
    return new StageFiles(inside(ours.get("entry").getAsString()), files);
  }

  private static String inside(String name) {
    if (name.startsWith("/") || ("/" + name + "/").contains("/../")) {
      throw new IllegalStateException(name + " leads out of the folder");
    }
    return name;
  }

  private static BadInputException damaged(Path folder, String file, RuntimeException cause) {
    return new BadInputException(
        "The stage %s is damaged: %s is cut short or altered."
            .formatted(HadoopFiles.display(folder), file),
        cause);
  }

  private static void restore(
      Params stage, JsonObject values, BiConsumer<Param<Object>, Object> set, String name) {
    for (Map.Entry<String, JsonElement> value : values.entrySet()) {
      if (!stage.hasParam(value.getKey())) {
        throw new BadInputException(
            "The stage %s has the parameter %s, which this geodesic does not know. Upgrade geodesic."
                .formatted(name, value.getKey()));
      }
      Param<Object> param = stage.getParam(value.getKey());
      set.accept(param, param.jsonDecode(value.getValue().toString()));
    }
  }
}
