package geodesic;

/**
 * A mistake in what the caller supplied: a file, a column, a dimension or an option. The message
 * names the cause, and is meant to be shown as it is.
 */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Reports a mistake. */
  public BadInputException(String message) {
    super(message);
  }

  /** Reports a mistake that showed as another exception. */
  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
