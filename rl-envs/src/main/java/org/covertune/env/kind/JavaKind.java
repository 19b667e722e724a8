package org.covertune.env.kind;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.Optional;
import org.covertune.env.ClassPaths;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvException;
import org.covertune.env.EnvKind;
import org.covertune.env.EnvRequest;

/** A Java class on the user's class path. */
public final class JavaKind implements EnvKind {
  @Override
  public String prefix() {
    return "java:";
  }

  @Override
  public String form() {
    return "java:CLASS";
  }

  @Override
  public Env create(EnvRequest request, EnvArgs args) {
    return construct(ClassPaths.find(request.target(), request.classpath(), Env.class), args);
  }

  @Override
  public Optional<byte[]> code(EnvRequest request) {
    return Optional.of(
        bytecode(ClassPaths.find(request.target(), request.classpath(), Object.class)));
  }

  @Override
  public Optional<String> guess(String name) {
    return name.matches("(\\w+\\.)+[A-Z]\\w*") ? Optional.of(name) : Optional.empty();
  }

  private static Env construct(Class<? extends Env> type, EnvArgs args) {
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
      throw ClassPaths.unlinked(type.getName(), e);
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

  private static byte[] bytecode(Class<?> type) {
    try (InputStream in =
        type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return in == null ? new byte[0] : in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
