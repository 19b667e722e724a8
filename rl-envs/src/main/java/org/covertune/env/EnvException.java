package org.covertune.env;

/** An environment threw, crashed or hung. The message holds all that the user needs to see. */
public final class EnvException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public EnvException(String message) {
    super(message);
  }

  /** Creates the exception with its cause. */
  public EnvException(String message, Throwable cause) {
    super(message, cause);
  }
}
