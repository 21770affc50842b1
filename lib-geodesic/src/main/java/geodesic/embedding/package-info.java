/** One vector for each point, for vector indexes, clustering and classifiers. */
package geodesic.embedding;
