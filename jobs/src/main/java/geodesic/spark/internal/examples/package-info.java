/**
 * The paper's experiments: their generators, readers and drawings. Only the command line uses them.
 */
package geodesic.spark.internal.examples;
