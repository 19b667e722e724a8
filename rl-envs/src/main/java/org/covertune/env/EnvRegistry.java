package org.covertune.env;

import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Finds named environments, the built-in ones among them, through {@link ServiceLoader}. */
final class EnvRegistry {
  private EnvRegistry() {}

  static EnvProvider find(String name, ClassLoader loader) {
    Map<String, EnvProvider> providers = providers(loader);
    EnvProvider provider = providers.get(name);
    if (provider == null) {
      throw new IllegalArgumentException(
          "Unknown environment '%s'.%s Use one of %s, or gym:ID, py:FILE.py:NAME or java:CLASS."
              .formatted(
                  name,
                  suggestion(name, providers.keySet()),
                  String.join(", ", providers.keySet())));
    }
    return provider;
  }

  private static Map<String, EnvProvider> providers(ClassLoader loader) {
    Map<String, EnvProvider> providers = new TreeMap<>();
    try {
      for (EnvProvider provider : ServiceLoader.load(EnvProvider.class, loader)) {
        EnvProvider other = providers.put(provider.name(), provider);
        if (other != null) {
          throw new IllegalArgumentException(
              "%s and %s both provide the environment '%s'. Rename one."
                  .formatted(
                      other.getClass().getName(), provider.getClass().getName(), provider.name()));
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new IllegalArgumentException(
          "An environment provider on the class path cannot be loaded: " + e.getMessage(), e);
    }
    return providers;
  }

  private static String suggestion(String name, Set<String> names) {
    if (name.matches(".+-v\\d+")) {
      return " Did you mean 'gym:" + name + "'?";
    }
    if (name.matches(".+\\.py(:.+)?")) {
      return " Did you mean 'py:" + name + (name.endsWith(".py") ? ":NAME" : "") + "'?";
    }
    if (name.matches("(\\w+\\.)+[A-Z]\\w*")) {
      return " Did you mean 'java:" + name + "'?";
    }
    String typed = name.toLowerCase(Locale.ROOT);
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    return names.stream()
        .filter(known -> distance.apply(typed, known) <= Math.max(2, known.length() / 3))
        .min(Comparator.comparing(known -> distance.apply(typed, known)))
        .map(known -> " Did you mean '" + known + "'?")
        .orElse("");
  }
}
