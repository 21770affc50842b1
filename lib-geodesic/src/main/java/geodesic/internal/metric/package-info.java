/**
 * The metrics that {@link geodesic.metric.Metric} makes, each a form of the paper's W. Internal:
 * may change in any release.
 */
package geodesic.internal.metric;
