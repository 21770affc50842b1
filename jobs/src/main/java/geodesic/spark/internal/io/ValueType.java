package geodesic.spark.internal.io;

/** The types that a column of text can have. */
public enum ValueType {
  LONG,
  DOUBLE,
  BOOLEAN,
  VECTOR,
  TEXT,
  /** The file of an image. No cell has this type. */
  BYTES
}
