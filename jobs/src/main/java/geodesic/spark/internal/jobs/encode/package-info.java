/** Pretrained encoders of text and images, from a model's folder. */
package geodesic.spark.internal.jobs.encode;
