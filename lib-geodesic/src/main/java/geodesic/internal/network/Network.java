package geodesic.internal.network;

import static geodesic.internal.network.Kernel.BLOCK;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * A dense network with an activation after every layer but the last. Of a longer point it reads
 * only the leading coordinates, and it pads a longer output with zeros. Safe for many threads.
 */
public final class Network {
  private final List<Layer> layers;
  private final Activation activation;
  private final Kernel kernel;
  private final float[][] weights;
  private final float[][] biases;
  private final float[][] noBiases;
  private final int widest;
  private final int tile;

  /** Tiles that no thread is using. Making new ones would cost as much as a small batch. */
  private final Queue<Tiles> idle = new ConcurrentLinkedQueue<>();

  /** A network on this JVM's best kernel. */
  public Network(List<Layer> layers, Activation activation) {
    this(layers, activation, Kernels.chosen());
  }

  Network(List<Layer> layers, Activation activation, Kernel kernel) {
    this.layers = List.copyOf(layers);
    this.activation = activation;
    this.kernel = kernel;
    tile = kernel.tile();
    weights = new float[layers.size()][];
    biases = new float[layers.size()][];
    noBiases = new float[layers.size()][];
    int width = layers.get(0).inputs();
    for (int n = 0; n < layers.size(); n++) {
      Layer layer = layers.get(n);
      if (n > 0 && layer.inputs() != layers.get(n - 1).outputs()) {
        throw new IllegalArgumentException("layer " + n + " does not fit the one before it");
      }
      int padded = (layer.outputs() + BLOCK - 1) / BLOCK * BLOCK;
      weights[n] = pack(layer, padded);
      biases[n] = Arrays.copyOf(layer.bias(), padded);
      noBiases[n] = new float[padded];
      width = Math.max(width, padded);
    }
    widest = width;
  }

  private static float[] pack(Layer layer, int padded) {
    int inputs = layer.inputs();
    float[] packed = new float[padded * inputs];
    for (int o = 0; o < layer.outputs(); o++) {
      for (int i = 0; i < inputs; i++) {
        packed[(o / BLOCK * inputs + i) * BLOCK + o % BLOCK] = layer.weights()[o * inputs + i];
      }
    }
    return packed;
  }

  /** The layers, first to last. */
  public List<Layer> layers() {
    return layers;
  }

  /** The function between the layers. */
  public Activation activation() {
    return activation;
  }

  /**
   * Evaluates the network at every point, and its derivative along each of the point's directions
   * (forward mode: a direction costs as much as a value).
   *
   * @param directions [point][direction][input], equally many for all points; or empty for none
   * @param values filled as [point][output]
   * @param derivatives filled as [point][direction][output]
   */
  public void evaluate(
      double[][] points, double[][][] directions, double[][] values, double[][][] derivatives) {
    Tiles tiles = new Tiles();
    for (int first = 0; first < points.length; first += tile) {
      int count = Math.min(tile, points.length - first);
      for (int p = 0; p < count; p++) {
        tiles.put(p, points[first + p]);
      }
      tiles.forward(true);
      for (int p = 0; p < count; p++) {
        tiles.get(p, values[first + p]);
      }
      for (int d = 0; directions.length > 0 && d < directions[0].length; d++) {
        for (int p = 0; p < count; p++) {
          tiles.put(p, directions[first + p][d]);
        }
        tiles.differentiate();
        for (int p = 0; p < count; p++) {
          tiles.get(p, derivatives[first + p][d]);
        }
      }
    }
  }

  /**
   * Fills the values at the first so many points.
   *
   * @param lastInputs for each point one more input, which follows its coordinates; or null
   */
  public void evaluate(
      float[][] points, float @Nullable [] lastInputs, int count, float[][] values) {
    Tiles tiles = Objects.requireNonNullElseGet(idle.poll(), Tiles::new);
    tiles.evaluate(points, lastInputs, count, values);
    idle.add(tiles);
  }

  /** The buffers for one tile of points on its way through the layers. */
  private final class Tiles {
    private final int last = weights.length - 1;
    private final int inputs = layers.get(0).inputs();
    private final int outputs = layers.get(last).outputs();
    private final float[][] slopes = new float[last][widest * tile];
    private float[] current = new float[widest * tile];
    private float[] spare = new float[widest * tile];

    void evaluate(float[][] points, float @Nullable [] lastInputs, int count, float[][] values) {
      for (int first = 0; first < count; first += tile) {
        int size = Math.min(tile, count - first);
        for (int p = 0; p < size; p++) {
          float[] point = points[first + p];
          int read = lastInputs == null ? inputs : inputs - 1;
          for (int f = 0; f < read; f++) {
            current[f * tile + p] = point[f];
          }
          if (lastInputs != null) {
            current[read * tile + p] = lastInputs[first + p];
          }
        }
        forward(false);
        for (int p = 0; p < size; p++) {
          float[] value = values[first + p];
          for (int f = 0; f < outputs; f++) {
            value[f] = current[f * tile + p];
          }
          Arrays.fill(value, outputs, value.length, 0);
        }
      }
    }

    void put(int point, double[] vector) {
      for (int f = 0; f < inputs; f++) {
        current[f * tile + point] = (float) vector[f];
      }
    }

    void get(int point, double[] vector) {
      for (int f = 0; f < outputs; f++) {
        vector[f] = current[f * tile + point];
      }
      Arrays.fill(vector, outputs, vector.length, 0);
    }

    /**
     * Evaluates the layers. Slopes that are not kept are written to the spare buffer, which is in
     * the cache already.
     */
    void forward(boolean keepsSlopes) {
      for (int n = 0; n < last; n++) {
        apply(n, biases[n]);
        int size = biases[n].length * tile;
        float[] slope = keepsSlopes ? slopes[n] : spare;
        switch (activation) {
          case ELU -> kernel.elu(current, slope, size);
          case LEAKY_RELU -> kernel.leakyRelu(current, slope, size, Activation.LEAK);
        }
      }
      apply(last, biases[last]);
    }

    /** Applies the derivative at the points of the last {@link #forward}. */
    void differentiate() {
      for (int n = 0; n < last; n++) {
        apply(n, noBiases[n]);
        kernel.multiply(current, slopes[n], biases[n].length * tile);
      }
      apply(last, noBiases[last]);
    }

    private void apply(int n, float[] bias) {
      float[] in = current;
      kernel.affine(weights[n], bias, layers.get(n).inputs(), in, spare);
      current = spare;
      spare = in;
    }
  }
}
