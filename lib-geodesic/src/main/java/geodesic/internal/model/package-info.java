/** What a model holds, and how it is measured and stored. Internal: may change in any release. */
package geodesic.internal.model;
