package org.covertune.env;

import java.io.Serializable;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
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
 * @param timeoutSeconds how long one call into a Python environment may take, or on Spark into any
 *     environment
 */
public record EnvSpec(
    String name,
    Map<String, String> args,
    @Nullable String python,
    List<String> classpath,
    double timeoutSeconds)
    implements Serializable {
  /** The argument that sets a time limit, for every kind of environment. */
  public static final String MAX_EPISODE_STEPS = EnvRequest.MAX_EPISODE_STEPS;

  /** The default of {@link #timeoutSeconds}. */
  public static final int DEFAULT_TIMEOUT_SECONDS = 60;

  /** Checks the form of the name. Whether the environment exists shows in {@link #create}. */
  public EnvSpec {
    EnvKind kind = EnvKinds.of(name);
    name = kind.prefix() + kind.checked(name.substring(kind.prefix().length()));
    if (!(timeoutSeconds > 0 && Double.isFinite(timeoutSeconds))) {
      throw new IllegalArgumentException(
          "The environment's timeout must be a positive number of seconds, not " + timeoutSeconds);
    }
    // A bare name is looked up on the PATH, so it stays as it is.
    if (python != null && Path.of(python).getParent() != null) {
      python = absolute(python);
    }
    args = Collections.unmodifiableMap(new TreeMap<>(args));
    classpath = classpath.stream().flatMap(ClassPaths::expand).map(EnvSpec::absolute).toList();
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
    return kind().file(target());
  }

  /** Returns this {@code py:} description with its file at another place. */
  public EnvSpec withPythonFile(Path file) {
    if (pythonFile().isEmpty()) {
      throw new IllegalStateException(name + " is not a py: environment");
    }
    String moved = kind().prefix() + kind().withFile(target(), file);
    return new EnvSpec(moved, args, python, classpath, timeoutSeconds);
  }

  /** The name without directories, for people to read. */
  public String shortName() {
    return kind().prefix() + kind().shortened(target());
  }

  /**
   * Returns a text that changes when the environment does: its name, its arguments, and a hash of
   * the {@code py:} file or the {@code java:} class. Where files lie is no part of it.
   */
  public String identity() {
    return shortName()
        + (args.isEmpty() ? "" : " " + args)
        + kind().code(request()).map(code -> " sha256:" + sha256(code)).orElse("");
  }

  /**
   * Makes a new environment, which the caller closes.
   *
   * @throws IllegalArgumentException if there is no such environment, or an argument is wrong
   * @throws EnvException if the environment fails while it is being made
   */
  public Env create() {
    EnvArgs envArgs = new EnvArgs(args);
    Env env = kind().create(request(), envArgs);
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

  private EnvKind kind() {
    return EnvKinds.of(name);
  }

  private String target() {
    return name.substring(kind().prefix().length());
  }

  private EnvRequest request() {
    return new EnvRequest(target(), args.keySet(), python, classpath, timeoutSeconds);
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
