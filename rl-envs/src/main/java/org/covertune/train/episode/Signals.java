package org.covertune.train.episode;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.covertune.env.Box;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.Actions;
import org.covertune.train.episode.Signal.Source;

/** What the name of a signal means in an environment of these spaces. */
public record Signals(int observations, Actions actions) implements Serializable {
  private static final String EFFORT = "effort";
  static final String REWARD = "reward";
  private static final String STEPS = "steps";
  private static final String INFO = "info.";
  private static final String ACTION = "action.";
  private static final String STEP = "step.";
  private static final String FIRST_ELEMENT = "[0]";
  private static final Pattern COMPONENT = Pattern.compile("(?:step\\.)?obs\\[(\\d{1,9})]");
  private static final Pattern ABSOLUTE = Pattern.compile("abs\\s*\\((.*)\\)");

  /** The space of a task that states none. */
  public static final Box UNSTATED = Box.of(new double[0], new double[0]);

  /**
   * These, or where the task states no spaces, those of an episode with so many numbers in an
   * observation and in an action.
   */
  public Signals sized(int observed, int acted) {
    return actions.size() > 0
        ? this
        : new Signals(observed, ActionKinds.of(acted == 0 ? UNSTATED : Box.unbounded(acted)));
  }

  public static Signals of(Space observations, Space actions) {
    return new Signals(observations.flatSize(), ActionKinds.of(actions));
  }

  /** What a name can mean, of which an episode takes the first that it reports. */
  public List<Signal> meanings(String name) {
    if (name.startsWith(INFO)) {
      return keys(name.substring(INFO.length()));
    }
    Optional<Signal> computed = computed(name);
    if (computed.isPresent()) {
      return List.of(computed.get());
    }
    List<Signal> meanings = new ArrayList<>(keys(name));
    Matcher absolute = ABSOLUTE.matcher(name);
    if (absolute.matches()) {
      meanings(absolute.group(1).strip()).forEach(inner -> meanings.add(inner.absolute()));
    } else if (name.equals(REWARD) || name.equals(REWARD + FIRST_ELEMENT)) {
      meanings.add(Signal.of(Source.REWARD));
    } else if (name.equals(STEPS)) {
      meanings.add(Signal.of(Source.STEPS));
    }
    return meanings;
  }

  /** The effort or a component of the observation, by its bare name or its full one. */
  private Optional<Signal> computed(String name) {
    Matcher component = COMPONENT.matcher(name);
    if (actions.hasEffort() && (name.equals(EFFORT) || name.equals(ACTION + EFFORT))) {
      return Optional.of(Signal.of(Source.EFFORT));
    } else if (component.matches() && Integer.parseInt(component.group(1)) < observations) {
      return Optional.of(
          new Signal(Source.OBSERVATION, Integer.parseInt(component.group(1)), "", false));
    }
    return Optional.empty();
  }

  /** An array of one number is reported as that number. */
  private static List<Signal> keys(String name) {
    return name.endsWith(FIRST_ELEMENT)
        ? List.of(
            Signal.info(name),
            Signal.info(name.substring(0, name.length() - FIRST_ELEMENT.length())))
        : List.of(Signal.info(name));
  }

  /** The keys of the info that would give a name a second meaning, and so are refused beside it. */
  public List<String> clashingKeys(String name) {
    String bare = withoutAbs(name);
    return computed(bare).isEmpty() || bare.startsWith(ACTION) || bare.startsWith(STEP)
        ? List.of()
        : keys(bare).stream().map(Signal::key).toList();
  }

  private static String withoutAbs(String name) {
    Matcher absolute = ABSOLUTE.matcher(name);
    return absolute.matches() ? withoutAbs(absolute.group(1).strip()) : name;
  }

  /** What a name means where the info has these keys. */
  public Optional<Signal> meaning(String name, Collection<String> infoKeys) {
    return meanings(name).stream()
        .filter(each -> each.source() != Source.INFO || infoKeys.contains(each.key()))
        .findFirst();
  }

  /** Throws unless each of these names has a meaning where the info has only these keys. */
  public void requireKnown(Collection<String> names, Collection<String> infoKeys) {
    for (String name : names) {
      if (meaning(name, infoKeys).isEmpty()) {
        throw unknown(name, infoKeys);
      }
    }
  }

  /** How a constraint must name a key of the info. */
  public String spelling(String key) {
    return key.startsWith(INFO) || computed(key).isPresent() ? INFO + key : key;
  }

  /** Lists the signals that there are, for a message. */
  public String known(Collection<String> infoKeys) {
    Set<String> known =
        new LinkedHashSet<>(infoKeys.stream().sorted().map(this::spelling).toList());
    known.addAll(List.of(REWARD, STEPS));
    known.addAll(effortName(infoKeys));
    known.add(componentNames(infoKeys));
    return String.join(", ", known);
  }

  /** Lists the signals that are not keys of the info, as they must be named beside those keys. */
  public String computedNames(Collection<String> infoKeys) {
    return Stream.of(
            List.of(componentNames(infoKeys)), effortName(infoKeys), List.of(REWARD, STEPS))
        .flatMap(List::stream)
        .collect(Collectors.joining(", "));
  }

  private List<String> effortName(Collection<String> infoKeys) {
    return actions.hasEffort()
        ? List.of((infoKeys.contains(EFFORT) ? ACTION : "") + EFFORT)
        : List.of();
  }

  private String componentNames(Collection<String> infoKeys) {
    String name =
        clashingKeys("obs[0]").stream().anyMatch(infoKeys::contains) ? STEP + "obs" : "obs";
    return name + "[0]" + (observations == 1 ? "" : " to " + name + "[" + (observations - 1) + "]");
  }

  public UnknownSignalException unknown(String signal, Collection<String> infoKeys) {
    String hint = "";
    if (signal.equals(EFFORT) || signal.equals(ACTION + EFFORT)) {
      hint = " (effort needs a Box among the actions)";
    } else if (infoKeys.contains(meanings(signal).get(0).key() + FIRST_ELEMENT)) {
      hint = " (it is an array, so name an element)";
    }
    return new UnknownSignalException(
        signal,
        false,
        "Unknown signal '" + signal + "'" + hint + ". This environment has: " + known(infoKeys));
  }

  /** For a name one of whose {@link #clashingKeys} the info has. */
  public UnknownSignalException ambiguous(String signal) {
    String bare = withoutAbs(signal);
    boolean isEffort = bare.equals(EFFORT);
    return new UnknownSignalException(
        signal,
        true,
        "The signal '%s' has two meanings, as the episodes report a number of that name. Write '%s' for that number, or '%s' for %s"
            .formatted(
                bare,
                INFO + bare,
                (isEffort ? ACTION : STEP) + bare,
                isEffort ? "the squared norm of the action" : "the component of the observation"));
  }
}
