package org.covertune.python;

import com.fasterxml.jackson.databind.JsonNode;

/** An object that Python holds by a number, and whose methods it calls by name. */
interface Handle extends AutoCloseable {
  JsonNode answer(Request request);

  @Override
  void close();
}
