package org.covertune.env;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The user's jars and directories, which hold Java environments. */
public final class ClassPaths {
  /** Workers share a loader, so that they share compiled code and load a native library once. */
  private static final Map<List<String>, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  private ClassPaths() {}

  /**
   * Expands a closing {@code *} as {@code java -cp} does, in an order that is the same everywhere.
   */
  static Stream<String> expand(String entry) {
    if (!entry.matches("(.*[/\\\\])?\\*")) {
      return Stream.of(entry);
    }
    try (Stream<Path> files = Files.list(Path.of(entry.substring(0, entry.length() - 1)))) {
      return files
          .map(Path::toString)
          .filter(file -> file.endsWith(".jar"))
          .sorted()
          .toList()
          .stream();
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "The class path entry " + entry + " names no directory", e);
    }
  }

  public static ClassLoader loader(List<String> classpath) {
    ClassLoader ours = ClassPaths.class.getClassLoader();
    return classpath.isEmpty()
        ? ours
        : LOADERS.computeIfAbsent(
            classpath,
            entries ->
                new URLClassLoader(
                    entries.stream().map(ClassPaths::url).toArray(URL[]::new), ours));
  }

  private static URL url(String entry) {
    Path path = Path.of(entry);
    if (!Files.exists(path)) {
      throw new IllegalArgumentException("The class path entry " + entry + " does not exist");
    }
    try {
      return path.toUri().toURL();
    } catch (MalformedURLException e) {
      throw new IllegalArgumentException("The class path entry " + entry + " is not a path", e);
    }
  }

  /** Loads a class that the user named, or throws with the mend. */
  public static <T> Class<? extends T> find(
      String className, List<String> classpath, Class<T> kind) {

    Class<?> type;
    try {
      type = Class.forName(className, false, loader(classpath));
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException(
          "Cannot find the class '%s'. Give its full name, and its jar or directory with --classpath."
              .formatted(className),
          e);
    } catch (LinkageError e) {
      throw unlinked(className, e);
    }
    if (!kind.isAssignableFrom(type) || Modifier.isAbstract(type.getModifiers())) {
      throw new IllegalArgumentException(
          className + " must be a concrete class that implements " + kind.getName());
    }
    return type.asSubclass(kind);
  }

  public static IllegalArgumentException unlinked(String className, LinkageError error) {
    return new IllegalArgumentException(
        "Cannot load %s: %s. Put every jar that it needs on --classpath, built for this Java."
            .formatted(className, error),
        error);
  }
}
