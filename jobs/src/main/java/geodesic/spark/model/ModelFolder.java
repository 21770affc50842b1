package geodesic.spark.model;

import geodesic.BadInputException;
import geodesic.internal.atlas.Atlas;
import geodesic.internal.atlas.ModelFormat;
import geodesic.internal.atlas.ModelFormat.Stored;
import geodesic.spark.output.OutputFolder;
import geodesic.spark.output.Storage;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** Reads and writes the files of a model. */
public final class ModelFolder {
  /** A model, and the files that executors rebuild it from. */
  public record Opened(Stored files, Atlas atlas) {
    /** The number of coordinates of a point. */
    public int dimension() {
      return atlas.chart().origin().length;
    }
  }

  private ModelFolder() {}

  /**
   * The model in a folder.
   *
   * @throws BadInputException if it is missing, unfinished, damaged or of a newer format
   */
  public static Opened read(Configuration hadoop, String path) {
    Path folder = Storage.path(hadoop, path);
    String name = Storage.display(folder);
    var status = Storage.status(hadoop, folder);
    if (status == null || !status.isDirectory()) {
      throw new BadInputException("There is no model folder " + name + ".");
    }
    if (Storage.status(hadoop, new Path(folder, OutputFolder.UNFINISHED)) != null) {
      throw new BadInputException(
          "The model " + name + " is unfinished: its training did not end.");
    }
    Path description = new Path(folder, ModelFormat.DESCRIPTION);
    if (Storage.status(hadoop, description) == null) {
      boolean isRun = Storage.status(hadoop, new Path(folder, "model")) != null;
      throw new BadInputException(
          "%s is not a model: it has no %s.%s"
              .formatted(name, ModelFormat.DESCRIPTION, isRun ? " Try " + name + "/model." : ""));
    }
    Stored stored =
        new Stored(
            Storage.read(hadoop, description),
            Storage.read(hadoop, new Path(folder, ModelFormat.WEIGHTS)));
    return new Opened(stored, ModelFormat.read(stored, name));
  }

  /** Writes the files into a claimed folder. */
  public static void write(Stored stored, OutputFolder folder) {
    folder.write(ModelFormat.WEIGHTS, stored.weights());
    folder.write(ModelFormat.DESCRIPTION, stored.description());
  }
}
