package geodesic.internal.model;

import geodesic.BadInputException;
import geodesic.manifold.Manifold;

/** A placeholder for the network, in a model that has only its graph. */
record Untrained(int dimension, double resolution) implements Manifold {
  static BadInputException refusal() {
    return new BadInputException(
        "This needs the model's network, and the model was trained with --graph-only. To add one"
            + " and keep the graph, run: geodesic train --input POINTS --graph MODEL --model NEW");
  }

  @Override
  public void residuals(double[][] points, double[][] residuals) {
    throw refusal();
  }
}
