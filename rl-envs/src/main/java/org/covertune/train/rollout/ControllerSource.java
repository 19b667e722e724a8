package org.covertune.train.rollout;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.gymnasium.PythonController;
import org.covertune.format.Text;
import org.covertune.policy.Controller;
import org.covertune.policy.Params;
import org.jspecify.annotations.Nullable;

/**
 * Where the user's own controller comes from: a name, as that of an environment, or a Java factory.
 * Serializable if it has a name.
 */
public final class ControllerSource implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String JAVA = "java:";

  private final @Nullable EnvSpec spec;
  private final @Nullable Params parameters;
  private final @Nullable Function<Params, ? extends Controller> factory;

  private ControllerSource(
      @Nullable EnvSpec spec,
      @Nullable Params parameters,
      @Nullable Function<Params, ? extends Controller> factory) {
    this.spec = spec;
    this.parameters = parameters;
    this.factory = factory;
  }

  /**
   * Takes the interpreter, the class path and the timeout of the environment, if it is described.
   */
  public static ControllerSource named(String name, @Nullable EnvSpec environment) {
    boolean isJava = name.startsWith(JAVA);
    if (!isJava && !name.startsWith("py:")) {
      throw new IllegalArgumentException(
          "The controller "
              + Text.quote(name)
              + " must have the form py:FILE.py:NAME or java:CLASS");
    }
    return of(
        environment == null
            ? EnvSpec.of(name)
            : new EnvSpec(
                name,
                Map.of(),
                environment.python(),
                isJava ? environment.classpath() : List.of(),
                environment.timeoutSeconds()));
  }

  public static ControllerSource of(EnvSpec spec) {
    return new ControllerSource(spec, null, null);
  }

  public static ControllerSource of(
      Params parameters, Function<Params, ? extends Controller> factory) {
    return new ControllerSource(null, parameters, factory);
  }

  public @Nullable EnvSpec spec() {
    return spec;
  }

  public String shortName() {
    return spec == null ? "controller" : spec.shortName();
  }

  /** A text that changes with its code, where that can be seen. */
  public String identity() {
    return spec == null ? shortName() : spec.identity();
  }

  /** Loads it to see what it declares. */
  public Params parameters(Env env) {
    try (ControlLaw law = open(env)) {
      return law.parameters();
    }
  }

  ControlLaw open(Env env) {
    if (spec == null) {
      return new JavaLaw(Objects.requireNonNull(parameters), Objects.requireNonNull(factory));
    }
    return spec.name().startsWith(JAVA)
        ? JavaLaw.load(spec.name().substring(JAVA.length()), spec.classpath())
        : new PythonLaw(shortName(), PythonController.load(spec, env));
  }
}
