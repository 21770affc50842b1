/**
 * The paper's experiments: their generators, readers and drawings. Only the command line uses them.
 * Internal: may change in any release.
 */
package geodesic.spark.internal.examples;
