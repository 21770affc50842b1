/** Reads .npy, .npz, .safetensors, .fvecs and IDX files, and their labels. */
package geodesic.spark.internal.io.array;
