package org.covertune.env.gymnasium;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Episode;
import org.covertune.env.TimeLimit;
import org.jspecify.annotations.Nullable;

/**
 * The user's controller in Python. It lives beside a Python environment, and for any other in an
 * interpreter of its own. Not thread-safe.
 */
public final class PythonController implements AutoCloseable {
  private final Bridge bridge;
  private final @Nullable PythonEnv beside;
  private final String parameters;

  private PythonController(Bridge bridge, @Nullable PythonEnv beside, Path file, String name) {
    this.bridge = bridge;
    this.beside = beside;
    ObjectNode request =
        Message.header("controller").put("file", file.toString()).put("name", name);
    parameters = bridge.call(Message.of(request)).header().path("parameters").asText();
  }

  /** Loads the class or function that a {@code py:} description names. */
  public static PythonController load(EnvSpec spec, Env env) {
    Path file = spec.pythonFile().orElseThrow();
    String name = spec.name().substring(spec.name().lastIndexOf(':') + 1);
    if (TimeLimit.unwrap(env) instanceof PythonEnv python) {
      return new PythonController(python.bridge, python, file, name);
    }
    Bridge bridge = Bridge.start(PythonEnv.interpreter(spec.python()), spec.timeoutSeconds());
    try {
      return new PythonController(bridge, null, file, name);
    } catch (RuntimeException e) {
      bridge.close();
      throw e;
    }
  }

  /** What it declares, as JSON. */
  public String parameters() {
    return parameters;
  }

  /**
   * Whether it lives beside its environment, so that {@link #run} serves in place of {@link
   * #begin}.
   */
  public boolean runsEpisodes() {
    return beside != null;
  }

  /** Runs a whole episode, as {@link org.covertune.env.EpisodeEnv#runEpisode} does. */
  public Episode run(ObjectNode params, long seed, int maxSteps, boolean withObservations) {
    return Objects.requireNonNull(beside).runController(params, seed, maxSteps, withObservations);
  }

  /** Returns the actions of a new instance, until this is called again. */
  public UnaryOperator<double[]> begin(ObjectNode params) {
    ObjectNode request = Message.header("act").set("params", params);
    return observation -> {
      Message answer = bridge.call(Message.of(request, observation));
      request.remove("params");
      return answer.take(answer.numbers().remaining());
    };
  }

  @Override
  public void close() {
    if (beside == null) {
      bridge.close();
    }
  }
}
