/** A fitted principal component analysis, and its files. */
package geodesic.spark.internal.pca;
