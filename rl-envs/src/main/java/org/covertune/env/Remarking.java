package org.covertune.env;

import java.util.List;

/** An environment that knows of things about itself which its user may not have meant. */
public interface Remarking {
  /** Whole sentences, each with its mend. */
  List<String> notes();

  static List<String> notes(Env env) {
    return env instanceof Remarking remarking ? remarking.notes() : List.of();
  }
}
