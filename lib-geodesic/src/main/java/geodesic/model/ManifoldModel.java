package geodesic.model;

import geodesic.BadInputException;
import geodesic.internal.atlas.Atlas;
import geodesic.internal.atlas.ModelFormat;
import geodesic.internal.geometry.Chart;
import geodesic.internal.geometry.Vectors;
import geodesic.manifold.Manifold;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;

/** A manifold together with the landmark graph and the tolerances that the solvers need. */
public final class ManifoldModel {
  private final Atlas atlas;

  /** Internal: may change in any release. */
  public ManifoldModel(Atlas atlas) {
    this.atlas = atlas;
  }

  /**
   * Opens a folder that {@code geodesic train} wrote.
   *
   * @throws BadInputException if it is no model, is damaged, or has a newer format
   */
  public static ManifoldModel load(Path folder) throws IOException {
    for (String name : new String[] {ModelFormat.DESCRIPTION, ModelFormat.WEIGHTS}) {
      if (!Files.isRegularFile(folder.resolve(name))) {
        throw new BadInputException(folder + " is not a model: it has no " + name + ".");
      }
    }
    ModelFormat.Stored stored =
        new ModelFormat.Stored(
            Files.readAllBytes(folder.resolve(ModelFormat.DESCRIPTION)),
            Files.readAllBytes(folder.resolve(ModelFormat.WEIGHTS)));
    return new ManifoldModel(ModelFormat.read(stored, folder.toString()));
  }

  /**
   * Maps a manifold that is given in code.
   *
   * @param samples points that cover it; a few thousand do for a surface
   */
  public static ManifoldModel of(Manifold manifold, double[][] samples) {
    if (samples.length < 2) {
      throw new BadInputException("A model needs 2 or more samples, not " + samples.length + ".");
    }
    for (int i = 0; i < samples.length; i++) {
      if (samples[i].length != manifold.dimension() || !Vectors.isFinite(samples[i])) {
        throw new BadInputException(
            "Sample " + i + " is not " + manifold.dimension() + " finite coordinates.");
      }
    }
    double[][] shuffled = samples.clone();
    Collections.shuffle(Arrays.asList(shuffled), new Random(0));
    return new ManifoldModel(
        Atlas.survey(Chart.identity(manifold.dimension()), manifold, shuffled));
  }

  /** The number of coordinates of a point. */
  public int dimension() {
    return atlas.chart().origin().length;
  }

  /** The estimated dimension of the manifold itself. */
  public int manifoldDimension() {
    return atlas.calibration().dimension();
  }

  /** Internal: may change in any release. */
  public Atlas atlas() {
    return atlas;
  }
}
