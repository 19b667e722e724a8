package org.covertune.verify;

/** Why the claim of a readable certificate does not follow. */
final class Objection extends IllegalStateException {
  private static final long serialVersionUID = 1;

  final String reason;

  Objection(String reason) {
    super(reason);
    this.reason = reason;
  }
}
