/** The whole pipeline, its demo, and what its report shows. Internal: may change in any release. */
package geodesic.spark.internal.pipeline;
