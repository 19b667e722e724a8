package org.covertune.env.gymnasium;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The Python program that started this JVM, and that waits for a command to end. */
public interface PythonHost {
  /** Null unless there is one. Such a JVM runs one command at a time. */
  AtomicReference<@Nullable PythonHost> CURRENT = new AtomicReference<>();

  /** Whether the environment lives in the host, where otherwise each worker starts a child. */
  boolean runsEnvironment();

  /** Has the host's environment answer these messages, and returns the answers. */
  byte[] exchange(byte[] requests);

  /** Passes on what only Python can read: the types of the spaces, or an exception's pickle. */
  void pass(JsonNode parcel);
}
