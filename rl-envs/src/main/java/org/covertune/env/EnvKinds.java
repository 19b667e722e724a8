package org.covertune.env;

import java.util.List;
import java.util.ServiceLoader;

/** The kinds of environment, which {@code META-INF/services} lists. */
final class EnvKinds {
  private static final List<EnvKind> PREFIXED =
      ServiceLoader.load(EnvKind.class, EnvKind.class.getClassLoader()).stream()
          .map(ServiceLoader.Provider::get)
          .toList();

  private static final EnvKind REGISTERED = new RegisteredKind(PREFIXED);

  private EnvKinds() {}

  /** The kind whose prefix the name has, or else that of the registered names. */
  static EnvKind of(String name) {
    return PREFIXED.stream()
        .filter(kind -> name.startsWith(kind.prefix()))
        .findFirst()
        .orElse(REGISTERED);
  }
}
