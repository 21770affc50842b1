/** The Java side of the Python package. */
package geodesic.spark.internal.python;
