/** Output folders, and the record of what made them. Internal: may change in any release. */
package geodesic.spark.internal.io.output;
