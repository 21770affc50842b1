package geodesic.spark.internal.jobs.embed;

import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.embedding.SampleVectors;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.models.Geometry;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** An embedding that can be broadcast. The driver computes its table, and no executor has to. */
public final class SharedEmbedding implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Geometry geometry;
  private final SampleVectors vectors;
  private transient @Nullable DiffusionEmbedding embedding;

  /** Computes the table. The geometry's metric plays no part. */
  public SharedEmbedding(Geometry geometry, int size) {
    this.geometry = geometry;
    vectors = new SampleVectors(geometry.model(), size);
  }

  /** The embedding, in this JVM. */
  public synchronized DiffusionEmbedding embedding() {
    if (embedding == null) {
      embedding = new DiffusionEmbedding(geometry.model(), vectors);
    }
    return embedding;
  }

  /** How many points a task takes at a time. */
  public int batchSize() {
    return Batches.size((double) geometry.dimension() + vectors.size());
  }
}
