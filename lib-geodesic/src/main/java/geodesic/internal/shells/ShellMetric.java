package geodesic.internal.shells;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Decoder;
import geodesic.metric.Metric;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@link ShellEnergy} as the paper's W, between images that are a mesh's vertex positions. */
public final class ShellMetric implements Metric {
  /**
   * The default thickness, as a share of the square root of the area. A thinner shell stretches
   * less on its way, and takes more steps to solve.
   */
  private static final double THICKNESS = 0.02;

  /** A triangle with less than this share of the mean area counts as collapsed. */
  private static final double COLLAPSED = 1e-7;

  private final ShellEnergy energy;
  private final @Nullable Decoder decoder;
  private @Nullable ShellSpace space;

  private ShellMetric(ShellEnergy energy, @Nullable Decoder decoder) {
    this.energy = energy;
    this.decoder = decoder;
  }

  /**
   * The metric for points that are themselves vertex positions. Triangles that have no area at the
   * given positions are no part of the shell.
   */
  public static ShellMetric of(double[] positions, int[][] triangles, @Nullable Double thickness) {
    int vertices = positions.length / 3;
    if (positions.length % 3 != 0 || !Vectors.isFinite(positions)) {
      throw new BadInputException("A mesh needs three finite coordinates for each vertex.");
    }
    for (int[] corners : triangles) {
      if (corners.length != 3 || Arrays.stream(corners).anyMatch(v -> v < 0 || v >= vertices)) {
        throw new BadInputException(
            "The triangle %s is not three of the %d vertices, counted from 0."
                .formatted(Arrays.toString(corners), vertices));
      }
    }
    if (thickness != null && (!(thickness > 0) || thickness.isInfinite())) {
      throw new BadInputException(
          "The thickness must be above 0 and finite, not " + thickness + ".");
    }
    double area = Stream.of(triangles).mapToDouble(t -> area(positions, t)).sum();
    int[][] kept =
        Stream.of(triangles)
            .filter(t -> area(positions, t) > COLLAPSED * area / triangles.length)
            .map(int[]::clone)
            .toArray(int[][]::new);
    if (kept.length == 0) {
      throw new BadInputException("No triangle of the mesh has an area.");
    }
    double chosen = thickness != null ? thickness : THICKNESS * Math.sqrt(area);
    return new ShellMetric(new ShellEnergy(Topology.of(vertices, kept), chosen), null);
  }

  private static double area(double[] positions, int[] corners) {
    return Vector3.normal(positions, corners[0], corners[1], corners[2]).norm() / 2;
  }

  /** The same energy between decoded points. */
  public ShellMetric through(Decoder images) {
    return new ShellMetric(energy, images);
  }

  /** Describes shapes by vectors whose squared distances are the energy, near a given shape. */
  public UnaryOperator<double[]> strainsFrom(double[] rest) {
    double[] form = shape(rest).form();
    return positions -> energy.strains(form, shape(positions).form());
  }

  boolean decodes() {
    return decoder != null;
  }

  /**
   * The space of all shapes of the mesh.
   *
   * @throws BadInputException if the mesh is not one piece
   */
  public synchronized ShellSpace space() {
    if (space == null) {
      Topology mesh = energy.mesh();
      mesh.requireOnePiece();
      space = new ShellSpace(energy, EnvelopeCholesky.Pattern.of(mesh.vertices(), mesh.stencils()));
    }
    return space;
  }

  @Override
  public double[][] decode(double[][] points) {
    double[][] images = decoder == null ? points : decoder.decode(points);
    int vertices = energy.mesh().vertices();
    for (double[] image : images) {
      if (image.length != 3 * vertices) {
        throw new BadInputException(
            "The mesh has %d vertices, which take %d values, but a %s has %d."
                .formatted(
                    vertices,
                    3 * vertices,
                    decoder == null ? "point" : "decoded point",
                    image.length));
      }
    }
    return images;
  }

  @Override
  public double squaredDistance(double[] a, double[] b) {
    return energy.between(shape(a).form(), shape(b).form());
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    Shape from = shape(a);
    Shape to = shape(b);
    double[] byFrom = new double[from.form().length];
    double[] byTo = new double[byFrom.length];
    energy.between(from.form(), to.form(), byFrom, byTo);
    System.arraycopy(from.pullBack(byFrom), 0, byA, 0, a.length);
    System.arraycopy(to.pullBack(byTo), 0, byB, 0, b.length);
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    return StrainRate.of(energy, shape(at)).momentum(vector);
  }

  private Shape shape(double[] positions) {
    return Shape.of(energy.mesh(), positions);
  }
}
