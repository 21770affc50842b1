package geodesic.spark.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/**
 * How lengths are measured. Each parameter is the option of that name of {@code geodesic solve}.
 *
 * @param <S> the stage itself
 */
@SuppressWarnings("unchecked") // S is the implementing class.
public interface HasMetric<S extends HasMetric<S>> extends Params {
  /** One of: euclidean, diffusion, pullback, spherical, rotations, shells, kl, kl-vmf, a class. */
  default Param<String> metric() {
    return new Param<>(
        uid(),
        "metric",
        "euclidean, diffusion, pullback, spherical, rotations, shells, kl, kl-vmf, a class");
  }

  /** Sets {@link #metric}. */
  default S setMetric(String value) {
    return (S) set(metric(), value);
  }

  /** An ONNX or TorchScript file, a PCA or autoencoder, or identity. */
  default Param<String> decoder() {
    return new Param<>(
        uid(), "decoder", "an ONNX or TorchScript file, a PCA or autoencoder, or identity");
  }

  /** Sets {@link #decoder}. */
  default S setDecoder(String value) {
    return (S) set(decoder(), value);
  }

  /** Which of the decoder's outputs is the image. */
  default Param<String> decoderOutput() {
    return new Param<>(uid(), "decoderOutput", "which of the decoder's outputs is the image");
  }

  /** Sets {@link #decoderOutput}. */
  default S setDecoderOutput(String value) {
    return (S) set(decoderOutput(), value);
  }

  /** The shape in which the decoder takes a point; found if not set. */
  default IntArrayParam decoderShape() {
    return new IntArrayParam(
        this, "decoderShape", "the shape in which the decoder takes a point; found if not set");
  }

  /** Sets {@link #decoderShape}. */
  default S setDecoderShape(int... value) {
    return (S) set(decoderShape(), value.clone());
  }

  /** Values in each decoded direction or rotation. */
  default IntParam components() {
    return new IntParam(uid(), "components", "values in each decoded direction or rotation");
  }

  /** Sets {@link #components}. */
  default S setComponents(int value) {
    return (S) set(components(), value);
  }

  /** An OBJ file with the triangles, for shells. */
  default Param<String> mesh() {
    return new Param<>(uid(), "mesh", "an OBJ file with the triangles, for shells");
  }

  /** Sets {@link #mesh}. */
  default S setMesh(String value) {
    return (S) set(mesh(), value);
  }

  /** Weighs bending against stretching, for shells. */
  default DoubleParam thickness() {
    return new DoubleParam(uid(), "thickness", "weighs bending against stretching, for shells");
  }

  /** Sets {@link #thickness}. */
  default S setThickness(double value) {
    return (S) set(thickness(), value);
  }

  /** A fixed variance, for kl. */
  default DoubleParam variance() {
    return new DoubleParam(uid(), "variance", "a fixed variance, for kl");
  }

  /** Sets {@link #variance}. */
  default S setVariance(double value) {
    return (S) set(variance(), value);
  }

  /** A fixed concentration, for kl-vmf. */
  default DoubleParam concentration() {
    return new DoubleParam(uid(), "concentration", "a fixed concentration, for kl-vmf");
  }

  /** Sets {@link #concentration}. */
  default S setConcentration(double value) {
    return (S) set(concentration(), value);
  }

  /** Which output is the variance or concentration. */
  default Param<String> spreadOutput() {
    return new Param<>(uid(), "spreadOutput", "which output is the variance or concentration");
  }

  /** Sets {@link #spreadOutput}. */
  default S setSpreadOutput(String value) {
    return (S) set(spreadOutput(), value);
  }

  /** The form of that output, such as log-variance. */
  default Param<String> spreadForm() {
    return new Param<>(uid(), "spreadForm", "the form of that output, such as log-variance");
  }

  /** Sets {@link #spreadForm}. */
  default S setSpreadForm(String value) {
    return (S) set(spreadForm(), value);
  }
}
