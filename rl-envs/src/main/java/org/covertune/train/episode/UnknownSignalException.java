package org.covertune.train.episode;

/** A constraint names a signal that the environment does not report, or one of two meanings. */
public final class UnknownSignalException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public final String signal;
  public final boolean isAmbiguous;

  UnknownSignalException(String signal, boolean isAmbiguous, String message) {
    super(message);
    this.signal = signal;
    this.isAmbiguous = isAmbiguous;
  }
}
