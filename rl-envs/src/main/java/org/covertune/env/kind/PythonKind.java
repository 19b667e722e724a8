package org.covertune.env.kind;

import static org.covertune.env.EnvRequest.MAX_EPISODE_STEPS;

import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvKind;
import org.covertune.env.EnvRequest;
import org.covertune.env.gymnasium.PythonEnv;
import org.jspecify.annotations.Nullable;

/** A kind that Python makes. Python checks the arguments and keeps the time limit. */
abstract class PythonKind implements EnvKind {
  static Env start(EnvRequest request, EnvArgs args, @Nullable Path file, String name) {
    Map<String, String> given = new TreeMap<>();
    request.keys().forEach(key -> given.put(key, args.text(key, "")));
    int limit = given.remove(MAX_EPISODE_STEPS) != null ? args.maxEpisodeSteps(1) : 0;
    return PythonEnv.start(
        request.python(), request.timeoutSeconds(), new PythonEnv.Recipe(file, name, given, limit));
  }
}
