/**
 * The command line, which only parses and calls the jobs. The classes are not its interface.
 * Internal: may change in any release.
 */
package geodesic.spark.cli;
