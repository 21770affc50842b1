package geodesic.internal.graph;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * The voids, and also the edge of the balls around the landmarks that hold the data. A network
 * blurs the strands and clumps of rough data into one body; this keeps a path near real samples.
 */
public final class LandmarkBalls implements SupportBoundary {
  /** The fence lies this many sigma inside the reach, past which an end is off the manifold. */
  private static final double MARGIN = 2.5;

  private final double[][] landmarks;
  private final double[] radii;
  private final BallIndex balls;
  private final EmptyBalls voids;
  private final double sigma;

  public LandmarkBalls(double[][] landmarks, double[] reach, double sigma, EmptyBalls voids) {
    this.landmarks = landmarks;
    this.voids = voids;
    this.sigma = sigma;
    radii = Arrays.stream(reach).map(radius -> radius - MARGIN * sigma).toArray();
    balls = new BallIndex(landmarks, radii);
  }

  /** A fence that lies further in, by some number of sigma. */
  public LandmarkBalls narrowed(double sigmas) {
    double[] reach =
        Arrays.stream(radii).map(radius -> radius + (MARGIN - sigmas) * sigma).toArray();
    return new LandmarkBalls(landmarks, reach, sigma, voids);
  }

  @Override
  public Depth depth(double[] point) {
    BallIndex.Deepest ball = balls.deepest(point);
    double outside = -ball.depth();
    Depth inVoid = voids.depth(point);
    return inVoid.value() > outside
        ? inVoid
        : new Depth(outside, Vectors.unit(Vectors.minus(point, ball.centre())));
  }

  @Override
  public double depthOnChord(double[] from, double[] to) {
    return Math.max(voids.depthOnChord(from, to), depth(Vectors.between(from, to, 0.5)).value());
  }
}
