/**
 * Discrete shells: the space of all shapes of one triangle mesh, under the metric of Heeren, Rumpf,
 * Schröder, Wardetzky and Wirth (2014). Internal: may change in any release.
 */
package geodesic.internal.shells;
