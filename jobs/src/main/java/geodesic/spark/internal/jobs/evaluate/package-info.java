/** Scores distances and augmentation on the user's own labels. */
package geodesic.spark.internal.jobs.evaluate;
