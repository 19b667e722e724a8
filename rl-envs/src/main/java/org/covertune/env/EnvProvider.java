package org.covertune.env;

/**
 * Gives an environment a name. List the implementing class in {@code
 * META-INF/services/org.covertune.env.EnvProvider}, and the name works like a built-in one.
 */
public interface EnvProvider {
  /** The name, such as {@code water-tank}. */
  String name();

  /** Returns a new environment. Called once a worker, possibly from several threads at once. */
  Env create(EnvArgs args);
}
