package geodesic.spark.internal.models;

import geodesic.BadInputException;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.ModelFormat;
import geodesic.internal.model.ModelFormat.Stored;
import geodesic.spark.internal.io.ColumnNames;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.OutputFolder;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Reads and writes the files of a model. */
public final class ModelFolder {
  /**
   * A model, and the files that executors rebuild it from.
   *
   * @param graph that of all points, if the model holds only a part of them and has it
   */
  public record Opened(Stored files, ModelContents contents, @Nullable GraphFiles graph) {
    /** The names of the columns that it was trained on; empty if they had none. */
    public List<String> columns() {
      return ColumnNames.in(files.description());
    }

    /** Passes the path and the bytes of each file of the graph of all points to an action. */
    public void forEachGraphFile(BiConsumer<String, byte[]> action) {
      if (graph != null) {
        graph.forEach(action);
      }
    }

    /** The number of coordinates of a point. */
    public int dimension() {
      return contents.normalisation().origin().length;
    }
  }

  private ModelFolder() {}

  /**
   * The model in a folder.
   *
   * @throws BadInputException if it is missing, unfinished, damaged or of a newer format
   */
  public static Opened read(Configuration hadoop, String path) {
    Path folder = HadoopFiles.path(hadoop, path);
    String name = HadoopFiles.display(folder);
    var status = HadoopFiles.status(hadoop, folder);
    if (status == null || !status.isDirectory()) {
      throw new BadInputException("There is no model folder " + name + ".");
    }
    if (HadoopFiles.status(hadoop, new Path(folder, OutputFolder.UNFINISHED)) != null) {
      throw new BadInputException(
          "The model " + name + " is unfinished: its training did not end.");
    }
    Path description = new Path(folder, ModelFormat.DESCRIPTION);
    if (HadoopFiles.status(hadoop, description) == null) {
      boolean isRun = HadoopFiles.status(hadoop, new Path(folder, "model")) != null;
      throw new BadInputException(
          "%s is not a model: it has no %s.%s"
              .formatted(name, ModelFormat.DESCRIPTION, isRun ? " Try " + name + "/model." : ""));
    }
    Stored stored =
        new Stored(
            HadoopFiles.read(hadoop, description),
            HadoopFiles.read(hadoop, new Path(folder, ModelFormat.WEIGHTS)));
    return new Opened(
        stored,
        ModelFormat.read(stored, name),
        GraphFiles.of(
            stored.description(), file -> HadoopFiles.read(hadoop, new Path(folder, file))));
  }

  /** Writes the files into a claimed folder. */
  public static void write(Stored stored, OutputFolder folder) {
    folder.write(ModelFormat.WEIGHTS, stored.weights());
    folder.write(ModelFormat.DESCRIPTION, stored.description());
  }
}
