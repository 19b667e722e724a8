package org.covertune.env;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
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

/** Loads and makes environments that are Java classes on a user's class path. */
final class JavaEnvs {
  /** Workers share a loader, so that they share compiled code and load a native library once. */
  private static final Map<List<String>, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  private JavaEnvs() {}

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

  static ClassLoader loader(List<String> classpath) {
    ClassLoader ours = JavaEnvs.class.getClassLoader();
    return classpath.isEmpty()
        ? ours
        : LOADERS.computeIfAbsent(
            classpath,
            entries ->
                new URLClassLoader(entries.stream().map(JavaEnvs::url).toArray(URL[]::new), ours));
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

  static Class<? extends Env> find(String className, ClassLoader loader) {
    Class<?> type;
    try {
      type = Class.forName(className, false, loader);
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException(
          "Cannot find the class '%s'. Give its full name, and its jar or directory with --classpath."
              .formatted(className),
          e);
    } catch (LinkageError e) {
      throw unlinked(className, e);
    }
    if (!Env.class.isAssignableFrom(type) || Modifier.isAbstract(type.getModifiers())) {
      throw new IllegalArgumentException(
          className + " must be a concrete class that implements " + Env.class.getName());
    }
    return type.asSubclass(Env.class);
  }

  static Env create(Class<? extends Env> type, EnvArgs args) {
    try {
      Constructor<? extends Env> constructor = constructor(type);
      constructor.setAccessible(true);
      return constructor.getParameterCount() == 0
          ? constructor.newInstance()
          : constructor.newInstance(args);
    } catch (InvocationTargetException | ExceptionInInitializerError e) {
      if (e.getCause() instanceof IllegalArgumentException wrongArgument) {
        throw wrongArgument;
      }
      throw new EnvException("Making " + type.getName() + " threw " + e.getCause(), e);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          type.getName() + " needs a constructor that takes nothing, or one that takes EnvArgs", e);
    } catch (LinkageError e) {
      throw unlinked(type.getName(), e);
    }
  }

  private static Constructor<? extends Env> constructor(Class<? extends Env> type)
      throws NoSuchMethodException {
    try {
      return type.getDeclaredConstructor(EnvArgs.class);
    } catch (NoSuchMethodException e) {
      return type.getDeclaredConstructor();
    }
  }

  static byte[] bytecode(Class<?> type) {
    try (InputStream in =
        type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return in == null ? new byte[0] : in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static IllegalArgumentException unlinked(String className, LinkageError error) {
    return new IllegalArgumentException(
        "Cannot load %s: %s. Put every jar that it needs on --classpath, built for this Java."
            .formatted(className, error),
        error);
  }
}
