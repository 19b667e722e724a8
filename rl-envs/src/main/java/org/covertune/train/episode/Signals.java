package org.covertune.train.episode;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.Actions;
import org.covertune.train.episode.Signal.Source;

/** What the name of a signal means in an environment of these spaces. */
public record Signals(int observations, Actions actions) implements Serializable {
  private static final String EFFORT = "effort";
  static final String REWARD = "reward";
  private static final String STEPS = "steps";
  private static final String FIRST_ELEMENT = "[0]";
  private static final Pattern COMPONENT = Pattern.compile("obs\\[(\\d{1,9})]");
  private static final Pattern ABSOLUTE = Pattern.compile("abs\\s*\\((.*)\\)");

  public static Signals of(Space observations, Space actions) {
    return new Signals(observations.flatSize(), ActionKinds.of(actions));
  }

  /**
   * What a name can mean, of which an episode takes the first that it reports. Only {@code effort}
   * and {@code obs[i]} hide a key of the info.
   */
  public List<Signal> meanings(String name) {
    Matcher component = COMPONENT.matcher(name);
    if (actions.hasEffort() && name.equals(EFFORT)) {
      return List.of(Signal.of(Source.EFFORT));
    } else if (component.matches() && Integer.parseInt(component.group(1)) < observations) {
      return List.of(
          new Signal(Source.OBSERVATION, Integer.parseInt(component.group(1)), "", false));
    }
    List<Signal> meanings = new ArrayList<>(List.of(Signal.info(name)));
    Matcher absolute = ABSOLUTE.matcher(name);
    if (absolute.matches()) {
      meanings(absolute.group(1).strip()).forEach(inner -> meanings.add(inner.absolute()));
    } else if (name.endsWith(FIRST_ELEMENT)) {
      // An array of one number is reported as that number.
      String whole = name.substring(0, name.length() - FIRST_ELEMENT.length());
      meanings.addAll(whole.equals(REWARD) ? meanings(REWARD) : List.of(Signal.info(whole)));
    } else if (name.equals(REWARD)) {
      meanings.add(Signal.of(Source.REWARD));
    } else if (name.equals(STEPS)) {
      meanings.add(Signal.of(Source.STEPS));
    }
    return meanings;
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

  /** Lists the signals that there are, for a message. */
  public String known(Collection<String> infoKeys) {
    Set<String> known = new LinkedHashSet<>(new TreeSet<>(infoKeys));
    known.addAll(List.of(REWARD, STEPS));
    if (actions.hasEffort()) {
      known.add(EFFORT);
    }
    known.add(observations == 1 ? "obs[0]" : "obs[0] to obs[" + (observations - 1) + "]");
    return String.join(", ", known);
  }

  public UnknownSignalException unknown(String signal, Collection<String> infoKeys) {
    String hint = "";
    if (signal.equals(EFFORT)) {
      hint = " (effort needs a Box among the actions)";
    } else if (infoKeys.contains(signal + FIRST_ELEMENT)) {
      hint = " (it is an array, so name an element)";
    }
    return new UnknownSignalException(
        signal,
        "Unknown signal '" + signal + "'" + hint + ". This environment has: " + known(infoKeys));
  }
}
