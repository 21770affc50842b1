/** The commands that chain several jobs into one folder, and the report on such a folder. */
package geodesic.spark.internal.pipeline;
