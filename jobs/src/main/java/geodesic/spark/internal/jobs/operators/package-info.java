/** The jobs of {@link geodesic.calculus.Calculus}. Internal: may change in any release. */
package geodesic.spark.internal.jobs.operators;
