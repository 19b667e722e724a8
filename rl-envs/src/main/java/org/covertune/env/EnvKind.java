package org.covertune.env;

import java.nio.file.Path;
import java.util.Optional;

/**
 * One way to name an environment. A name is the kind's prefix and then a target: in {@code
 * gym:Pendulum-v1} the target is {@code Pendulum-v1}. Immutable.
 */
public interface EnvKind {
  /** Such as {@code gym:}. */
  String prefix();

  /** The form of a name, for messages, such as {@code gym:ID}. */
  String form();

  /**
   * Makes a new environment. The caller refuses any argument that is not read from {@code args},
   * and adds the time limit unless that is read.
   */
  Env create(EnvRequest request, EnvArgs args);

  /** Checks a target's form, and returns it such that it works from any directory. */
  default String checked(String target) {
    if (target.isEmpty()) {
      throw new IllegalArgumentException("'" + prefix() + "' needs a name after the colon");
    }
    return target;
  }

  /** The target without directories. */
  default String shortened(String target) {
    return target;
  }

  /** The user's code, a change in which makes this another environment. */
  default Optional<byte[]> code(EnvRequest request) {
    return Optional.empty();
  }

  /**
   * The Python file that the target names. Spark sends it to executors, with the modules beside it.
   */
  default Optional<Path> file(String target) {
    return Optional.empty();
  }

  /** The target with its {@link #file}, if it has one, at another place. */
  default String withFile(String target, Path file) {
    return target;
  }

  /** The target that the user may have meant by a name with no prefix. */
  default Optional<String> guess(String name) {
    return Optional.empty();
  }
}
