package org.covertune.env;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.covertune.env.gymnasium.PythonEnv;
import org.jspecify.annotations.Nullable;

/**
 * A description of an environment, from which any process can make instances.
 *
 * <pre>{@code
 * EnvSpec spec = EnvSpec.of("gym:Pendulum-v1").withArgs(Map.of("g", "9.81"));
 * try (Env env = spec.create()) {
 *   env.reset(1);
 *   Step step = env.step(new double[] {0.5});
 * }
 * }</pre>
 *
 * <p>Immutable and thread-safe. Paths are made absolute, so a stored description works from any
 * directory.
 *
 * @param name a built-in or registered name, {@code gym:ID}, {@code py:FILE.py:NAME} or {@code
 *     java:CLASS}
 * @param args the environment's arguments, as typed; {@value #MAX_EPISODE_STEPS} sets a time limit
 * @param python the interpreter; if null, {@code COVERTUNE_PYTHON}, else python3 on the path
 * @param classpath the jars and directories that hold Java environments; {@code lib/*} stands for
 *     the jars in {@code lib}
 * @param timeoutSeconds how long one call into a Python environment may take
 */
public record EnvSpec(
    String name,
    Map<String, String> args,
    @Nullable String python,
    List<String> classpath,
    double timeoutSeconds)
    implements Serializable {
  /** The argument that sets a time limit, for every kind of environment. */
  public static final String MAX_EPISODE_STEPS = "max_episode_steps";

  /** The default of {@link #timeoutSeconds}. */
  public static final int DEFAULT_TIMEOUT_SECONDS = 60;

  private static final String GYM = "gym:";
  private static final String PY = "py:";
  private static final String JAVA = "java:";

  /** Checks the form of the name. Whether the environment exists shows in {@link #create}. */
  public EnvSpec {
    if (name.startsWith(PY)) {
      if (!name.matches("py:.+\\.py:[^:]+")) {
        throw new IllegalArgumentException(
            "'" + name + "' must have the form py:FILE.py:NAME, where NAME is a class or function");
      }
      name = PY + absolute(fileOf(name)) + ":" + memberOf(name);
    }
    if (name.equals(GYM) || name.equals(JAVA)) {
      throw new IllegalArgumentException("'" + name + "' needs a name after the colon");
    }
    if (!(timeoutSeconds > 0 && Double.isFinite(timeoutSeconds))) {
      throw new IllegalArgumentException(
          "The environment's timeout must be a positive number of seconds, not " + timeoutSeconds);
    }
    // A bare name is looked up on the PATH, so it stays as it is.
    if (python != null && Path.of(python).getParent() != null) {
      python = absolute(python);
    }
    args = Collections.unmodifiableMap(new TreeMap<>(args));
    classpath = classpath.stream().flatMap(JavaEnvs::expand).map(EnvSpec::absolute).toList();
  }

  /** Describes the environment of this name, with no arguments. */
  public static EnvSpec of(String name) {
    return new EnvSpec(name, Map.of(), null, List.of(), DEFAULT_TIMEOUT_SECONDS);
  }

  /** Returns this description with these arguments in place of its own. */
  public EnvSpec withArgs(Map<String, String> args) {
    return new EnvSpec(name, args, python, classpath, timeoutSeconds);
  }

  /** Returns this description with another interpreter. */
  public EnvSpec withPython(@Nullable String python) {
    return new EnvSpec(name, args, python, classpath, timeoutSeconds);
  }

  /** Returns this description with another class path. */
  public EnvSpec withClasspath(List<String> classpath) {
    return new EnvSpec(name, args, python, classpath, timeoutSeconds);
  }

  /** Returns this description with another timeout. */
  public EnvSpec withTimeoutSeconds(double timeoutSeconds) {
    return new EnvSpec(name, args, python, classpath, timeoutSeconds);
  }

  /** The file of a {@code py:} environment. */
  public Optional<Path> pythonFile() {
    return name.startsWith(PY) ? Optional.of(Path.of(fileOf(name))) : Optional.empty();
  }

  /** Returns this {@code py:} description with its file at another place. */
  public EnvSpec withPythonFile(Path file) {
    if (pythonFile().isEmpty()) {
      throw new IllegalStateException(name + " is not a py: environment");
    }
    return new EnvSpec(PY + file + ":" + memberOf(name), args, python, classpath, timeoutSeconds);
  }

  /** The name without directories, for people to read. */
  public String shortName() {
    return pythonFile().map(file -> PY + file.getFileName() + ":" + memberOf(name)).orElse(name);
  }

  /**
   * Returns a text that changes when the environment does: its name, its arguments, and a hash of
   * the {@code py:} file or the {@code java:} class. Where files lie is no part of it.
   */
  public String identity() {
    String identity = shortName() + (args.isEmpty() ? "" : " " + args);
    if (name.startsWith(PY)) {
      return identity + " sha256:" + sha256(readPythonFile());
    }
    if (name.startsWith(JAVA)) {
      return identity + " sha256:" + sha256(JavaEnvs.bytecode(javaClass()));
    }
    return identity;
  }

  /**
   * Makes a new environment, which the caller closes.
   *
   * @throws IllegalArgumentException if there is no such environment, or an argument is wrong
   * @throws EnvException if the environment fails while it is being made
   */
  public Env create() {
    if (name.startsWith(GYM)) {
      return PythonEnv.start(this, name.substring(GYM.length()));
    }
    if (name.startsWith(PY)) {
      readPythonFile(); // A mistyped path is reported without waiting for Python.
      return PythonEnv.start(this, memberOf(name));
    }
    EnvArgs envArgs = new EnvArgs(args);
    Env env =
        name.startsWith(JAVA)
            ? JavaEnvs.create(javaClass(), envArgs)
            : EnvRegistry.find(name, JavaEnvs.loader(classpath)).create(envArgs);
    try {
      if (envArgs.isUnread(MAX_EPISODE_STEPS)) {
        env = new TimeLimit(env, envArgs.maxEpisodeSteps(Integer.MAX_VALUE));
      }
      envArgs.requireAllRead(name);
      return env;
    } catch (RuntimeException e) {
      env.close();
      throw e;
    }
  }

  private Class<? extends Env> javaClass() {
    return JavaEnvs.find(name.substring(JAVA.length()), JavaEnvs.loader(classpath));
  }

  private byte[] readPythonFile() {
    try {
      return Files.readAllBytes(Path.of(fileOf(name)));
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "The Python file " + fileOf(name) + " does not exist or cannot be read", e);
    }
  }

  private static String fileOf(String name) {
    return name.substring(PY.length(), name.lastIndexOf(':'));
  }

  private static String memberOf(String name) {
    return name.substring(name.lastIndexOf(':') + 1);
  }

  private static String absolute(String path) {
    return Path.of(path).toAbsolutePath().toString();
  }

  private static String sha256(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java platform has SHA-256", e);
    }
  }
}
