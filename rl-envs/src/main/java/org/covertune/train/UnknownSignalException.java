package org.covertune.train;

/** A constraint names a signal that the environment does not report. */
final class UnknownSignalException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  final String signal;

  UnknownSignalException(String signal, String message) {
    super(message);
    this.signal = signal;
  }
}
