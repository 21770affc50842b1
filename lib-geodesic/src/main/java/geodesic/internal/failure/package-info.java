/** Tells the failures of a user's code from those of the machine and of our own code. */
package geodesic.internal.failure;
