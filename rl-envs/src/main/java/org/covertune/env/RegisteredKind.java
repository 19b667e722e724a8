package org.covertune.env;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** A name that an {@link EnvProvider} registers, as the built-in ones do. It has no prefix. */
final class RegisteredKind implements EnvKind {

  private final List<EnvKind> others;

  /** The other kinds are offered to a user whose name is unknown. */
  RegisteredKind(List<EnvKind> others) {
    this.others = others;
  }

  @Override
  public String prefix() {
    return "";
  }

  @Override
  public String form() {
    return "NAME";
  }

  @Override
  public String checked(String name) {
    return name;
  }

  @Override
  public Env create(EnvRequest request, EnvArgs args) {
    Map<String, EnvProvider> providers = providers(ClassPaths.loader(request.classpath()));
    EnvProvider provider = providers.get(request.target());
    if (provider == null) {
      throw unknown(request.target(), providers.keySet());
    }
    return provider.create(args);
  }

  private static Map<String, EnvProvider> providers(ClassLoader loader) {
    Map<String, EnvProvider> providers = new TreeMap<>();
    try {
      for (EnvProvider provider : ServiceLoader.load(EnvProvider.class, loader)) {
        EnvProvider other = providers.putIfAbsent(provider.name(), provider);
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

  private IllegalArgumentException unknown(String name, Set<String> names) {
    Optional<String> meant =
        others.stream()
            .flatMap(kind -> kind.guess(name).map(target -> kind.prefix() + target).stream())
            .findFirst()
            .or(() -> nearest(name, names));
    List<String> forms = others.stream().map(EnvKind::form).toList();
    return new IllegalArgumentException(
        "Unknown environment '%s'.%s Use one of %s, or %s or %s."
            .formatted(
                name,
                meant.map(known -> " Did you mean '" + known + "'?").orElse(""),
                String.join(", ", names),
                String.join(", ", forms.subList(0, forms.size() - 1)),
                forms.get(forms.size() - 1)));
  }

  private static Optional<String> nearest(String name, Set<String> names) {
    String typed = name.toLowerCase(Locale.ROOT);
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    return names.stream()
        .filter(known -> distance.apply(typed, known) <= Math.max(2, known.length() / 3))
        .min(Comparator.comparing(known -> distance.apply(typed, known)));
  }
}
