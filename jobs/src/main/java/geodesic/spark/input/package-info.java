/**
 * The one reader of points and pairs that all commands share. Start at {@link
 * geodesic.spark.input.PointTable} and {@link geodesic.spark.input.PairTable}.
 */
package geodesic.spark.input;
