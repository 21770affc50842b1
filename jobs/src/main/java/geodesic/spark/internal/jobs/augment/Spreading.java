package geodesic.spark.internal.jobs.augment;

import geodesic.BadInputException;
import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.embedding.SampleVectors;
import geodesic.model.ManifoldModel;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What the driver works out once for {@code --between unlabelled}, so that no pool has to.
 *
 * @param check null until the labelled points have been checked
 */
record Spreading(SampleVectors vectors, @Nullable LabelCheck check) implements Serializable {
  /** Null unless the options spread labels. */
  static @Nullable Spreading of(ManifoldModel model, AugmentOptions options) {
    if (options.pairing() != AugmentOptions.Between.UNLABELLED) {
      return null;
    }
    if (model.contents().samples() == null) {
      throw new BadInputException(
          "--between unlabelled needs the neighbour graph of a model that was trained by version 0.2.0 or later. Train a model on all your points.");
    }
    return new Spreading(new SampleVectors(model, DiffusionEmbedding.DEFAULT_SIZE), null);
  }
}
