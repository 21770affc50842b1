package geodesic.spark.internal.io.output;

import geodesic.internal.format.Tensor;
import java.util.Map;

/** What a job keeps of its way, for a later run to continue from. */
public interface ResumeState {
  /** For work that is not written to a folder. */
  ResumeState NONE =
      new ResumeState() {
        @Override
        public int settle(String name, int proposed) {
          return proposed;
        }

        @Override
        public void saveCheckpoint(Map<String, Tensor> state) {}

        @Override
        public Map<String, Tensor> checkpoint() {
          return Map.of();
        }
      };

  /** A choice that a resumed run must make as the first one did, whatever cluster it is on. */
  int settle(String name, int proposed);

  /** Records that a part of the result is computed on this JVM's kind of processor. */
  default void noteProcessor() {}

  /** Keeps a finished part of some work under a name. It goes when the output is finished. */
  default void savePart(String name, Map<String, Tensor> part) {}

  /** The part that was kept under a name; empty if there is none, or it is damaged. */
  default Map<String, Tensor> part(String name) {
    return Map.of();
  }

  /** Replaces the state to continue from. It goes when the output is finished. */
  void saveCheckpoint(Map<String, Tensor> state);

  /** The last state that was saved; empty if there is none, or it is damaged. */
  Map<String, Tensor> checkpoint();
}
