package org.covertune.env.kind;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvRequest;

/** A class or function in a Python file. */
public final class PythonFileKind extends PythonKind {
  @Override
  public String prefix() {
    return "py:";
  }

  @Override
  public String form() {
    return "py:FILE.py:NAME";
  }

  @Override
  public Env create(EnvRequest request, EnvArgs args) {
    Path file = path(request.target());
    read(file); // A mistyped path is reported without waiting for Python.
    return start(request, args, file, member(request.target()));
  }

  @Override
  public String checked(String target) {
    if (!target.matches(".+\\.py:[^:]+")) {
      throw new IllegalArgumentException(
          "'%s' must have the form %s, where NAME is a class or function"
              .formatted(prefix() + target, form()));
    }
    return withFile(target, path(target).toAbsolutePath());
  }

  @Override
  public String shortened(String target) {
    return withFile(target, path(target).getFileName());
  }

  @Override
  public Optional<byte[]> code(EnvRequest request) {
    return file(request.target()).map(PythonFileKind::read);
  }

  @Override
  public Optional<Path> file(String target) {
    return Optional.of(path(target));
  }

  @Override
  public String withFile(String target, Path file) {
    return file + ":" + member(target);
  }

  @Override
  public Optional<String> guess(String name) {
    return name.matches(".+\\.py(:.+)?")
        ? Optional.of(name.endsWith(".py") ? name + ":NAME" : name)
        : Optional.empty();
  }

  private static Path path(String target) {
    return Path.of(target.substring(0, target.lastIndexOf(':')));
  }

  private static String member(String target) {
    return target.substring(target.lastIndexOf(':') + 1);
  }

  private static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "The Python file " + file + " does not exist or cannot be read", e);
    }
  }
}
