package org.covertune.env.kind;

import java.util.Optional;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvRequest;

/** An id that is registered with Gymnasium. */
public final class GymKind extends PythonKind {
  @Override
  public String prefix() {
    return "gym:";
  }

  @Override
  public String form() {
    return "gym:ID";
  }

  @Override
  public Env create(EnvRequest request, EnvArgs args) {
    return start(request, args, null, request.target());
  }

  @Override
  public Optional<String> guess(String name) {
    return name.matches(".+-v\\d+") ? Optional.of(name) : Optional.empty();
  }
}
