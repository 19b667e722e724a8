package org.covertune.env;

import java.io.IOException;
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
}
