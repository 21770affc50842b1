/** Gives each point a vector that carries the diffusion metric. */
package geodesic.spark.internal.jobs.embed;
