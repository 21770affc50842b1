/**
 * What all solvers share: a path from its start to its result, and their thresholds. Internal: may
 * change in any release.
 */
package geodesic.internal.path;
