package org.covertune.train.session;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.covertune.env.Names;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.covertune.format.Text;
import org.covertune.format.syntax.Node;
import org.covertune.format.syntax.Spelling;
import org.covertune.format.syntax.Syntax;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Params;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.covertune.study.file.Database.Access;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Objective;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.rollout.Masks;
import org.covertune.train.search.Explore;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.selector.Searches;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.Task;
import org.covertune.train.store.Validations;
import org.jspecify.annotations.Nullable;

/** A task and its budget, from JSON or TOML. Wrong input throws with its place. */
public record TaskFile(Task task, int episodes, @Nullable Integer validationEpisodes) {
  /** Version 2 adds parameters, names and the way to explore. */
  private static final int VERSION = 2;

  private static final List<String> KEYS =
      List.of(
          "version",
          "observation",
          "action",
          "names",
          "maxSteps",
          "policy",
          "parameters",
          "explore",
          "objective",
          "constraints",
          "observe",
          "cost",
          "episodes",
          "validationEpisodes",
          "seed",
          "strategy",
          "batchSize");

  /** Whether the file describes episodes, where a problem file describes a function. */
  public static boolean isTask(Text text) {
    Node root = Syntax.document(text.name(), text.content());
    // Any of a task's own keys will do, so that a misspelled one is mended as a task's.
    return !root.has("variables")
        && Stream.of("observation", "action", "policy", "parameters", "episodes", "maxSteps")
            .anyMatch(root::has);
  }

  /** A relative path of a policy starts in the folder. */
  public static TaskFile parse(Text text, Path folder) {
    Node root = Syntax.document(text.name(), text.content());
    root.requireVersion("task files", VERSION);
    root.allow(KEYS);
    TaskOptions options = options(root, folder);
    boolean hasSpaces = !root.has("parameters") || root.has("observation") || root.has("action");
    Space observations = hasSpaces ? ActionKinds.read(root.get("observation")) : Signals.UNSTATED;
    Space actions = hasSpaces ? ActionKinds.read(root.get("action")) : Signals.UNSTATED;
    root.ifGiven("names", names -> options.names = names(names, observations, actions));
    int maxSteps = (int) whole(root, "maxSteps", 1, Request.MAX_STEPS, 0);
    Node named =
        Stream.of("observe", "policy").filter(root::has).findFirst().map(root::get).orElse(root);
    Policy created =
        named.check(() -> runnable(options.policy(observations, actions, maxSteps, false)));
    Policy policy =
        hasSpaces
            ? root.get("observation").check(() -> Masks.attach(created, observations, actions))
            : created;
    Task task = root.check(() -> options.task(null, observations, actions, maxSteps, policy, 0));
    return new TaskFile(
        task,
        (int) whole(root, "episodes", 1, Integer.MAX_VALUE, task.usualBudget()),
        root.has("validationEpisodes")
            ? Integer.valueOf(
                (int)
                    whole(
                        root,
                        "validationEpisodes",
                        options.cost == null ? 0 : 1,
                        Validations.MOST,
                        0))
            : null);
  }

  private static TaskOptions options(Node root, Path folder) {
    TaskOptions options = new TaskOptions();
    for (Node item : root.items("constraints")) {
      item.check(
          () -> {
            options.subjectTo(Limit.parse(item.string()));
            return true;
          });
    }
    options.cost = parsed(root, "cost", Cost::parse);
    options.objective = parsed(root, "objective", Objective::parse);
    options.observed = observed(root);
    options.policy = parsed(root, "policy", name -> policy(name.strip(), folder));
    if (root.has("parameters")) {
      if (root.has("policy")) {
        throw root.get("policy").error("the task has 'parameters' too; keep one of the two keys");
      }
      options.policy = Policies.of(Params.read(root.get("parameters")));
    }
    options.explore =
        Objects.requireNonNullElse(parsed(root, "explore", Explore::parse), Explore.AUTO);
    root.ifGiven(
        "strategy", name -> options.strategy = Searches.names().get(name.choice(Searches.names())));
    options.seed = whole(root, "seed", Long.MIN_VALUE, Long.MAX_VALUE, options.seed);
    options.batchSize(
        (int) whole(root, "batchSize", 1, SearchTask.MAX_BATCH_SIZE, options.batchSize));
    return options;
  }

  private static Names names(Node names, Space observations, Space actions) {
    names.allow(List.of("observation", "action"));
    return new Names(
        names(names, "observation", observations.flatSize()),
        names(names, "action", ActionKinds.of(actions).size()));
  }

  /** Any number of them fits a space that is not stated. */
  private static List<String> names(Node names, String key, int size) {
    List<String> own = names.items(key).stream().map(each -> each.string().strip()).toList();
    if (names.has(key) && size > 0 && own.size() != size) {
      throw names
          .get(key)
          .error(
              "has %s names, but an %s has %s numbers; give one for each"
                  .formatted(own.size(), key, size));
    } else if (own.contains("") || Set.copyOf(own).size() < own.size()) {
      throw names
          .get(key)
          .error("has a name that is empty or comes twice; give each number a name of its own");
    }
    return own;
  }

  /** Starts the task's session, and refuses a directory that holds a run. */
  public Session create(Path directory) {
    if (directory.resolve(RunFiles.STUDY).toFile().length() > 0) {
      try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
        // A creation that was killed has no task yet, and is completed.
        if (!run.hasOwnEpisodes() || run.task().isPresent()) {
          throw new IllegalArgumentException(
              directory + " holds a training run already. Go on with it, or choose another folder");
        }
      }
    }
    return Sessions.start(task, directory, episodes, episodes, validationEpisodes);
  }

  private static PolicySpec policy(String name, Path folder) {
    return Policies.parse(
        name.endsWith(".zip") ? folder.resolve(name).toString() : Spelling.fold(name));
  }

  private static Policy runnable(Policy policy) {
    AskedLines.addPolicy(JsonNodeFactory.instance.objectNode(), policy);
    return policy;
  }

  /** A list of words, or the text that {@code --observe} takes. */
  private static Set<ExtraInput.Kind> observed(Node root) {
    Set<ExtraInput.Kind> kinds = EnumSet.noneOf(ExtraInput.Kind.class);
    boolean isText = root.has("observe") && root.get("observe").kind() != Node.Kind.ARRAY;
    for (Node item : isText ? List.of(root.get("observe")) : root.items("observe")) {
      for (String word : item.string().split(",", -1)) {
        kinds.add(item.check(() -> ExtraInput.Kind.parse(word)));
      }
    }
    return kinds;
  }

  private static <T> @Nullable T parsed(Node root, String key, Function<String, T> parser) {
    return root.has(key) ? root.get(key).check(() -> parser.apply(root.get(key).string())) : null;
  }

  private static long whole(Node root, String key, long least, long most, long otherwise) {
    return root.has(key) ? root.get(key).wholeNumber(least, most) : otherwise;
  }
}
